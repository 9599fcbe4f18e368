import { tempFile, tempPath } from './daemon';

const START = Date.parse('2024-05-06T09:00:00Z') / 1000;
const FIELDS =
  'ts id.orig_h id.orig_p id.resp_h id.resp_p proto conn_state orig_pkts orig_ip_bytes resp_pkts resp_ip_bytes';

/** A connection to tcp/22, that many minutes after 09:00. The client sends 1 kB, and so does a server that answers. */
export type Call = [minute: number, client: string, server: string, state?: 'S0'];

/**
 * Three days in history, from 2024-05-06 09:00. 10.0.0.1 calls one of twelve servers every half hour,
 * up to the last minute. On the first day alone, 10.0.9.1 gets to 10.0.9.3 by way of 10.0.9.2.
 */
export function daysOfCalls(name: string): string[] {
  const steady = Array.from(
    { length: 145 },
    (_, i): Call => [30 * i, '10.0.0.1', `10.0.1.${i % 12}`],
  );
  const once: Call[] = [
    [600, '10.0.9.1', '10.0.9.2'],
    [610, '10.0.9.2', '10.0.9.3'],
  ];
  const settings = ['window=1h', `history.dir=${tempPath(name)}`];
  return [
    ...namedCalls(name, [...steady, ...once], {}),
    ...settings.flatMap((setting) => ['--set', setting]),
  ];
}

/** The arguments that replay these calls, with these names and no networks. */
export function namedCalls(file: string, calls: Call[], names: Record<string, string>): string[] {
  const rows = [...calls]
    .sort(([a], [b]) => a - b)
    .map(([minute, client, server, state = 'SF'], i) => {
      const reply = state === 'SF' ? [1, 1000] : [0, 0];
      return [START + 60 * minute, client, 40_000 + i, server, 22, 'tcp', state, 1, 1000, ...reply];
    });
  const log = [['#separator \\x09'], ['#fields', ...FIELDS.split(' ')], ...rows];
  const inventory = Object.entries(names).map(
    ([host, name]) => `${host},"${name.replaceAll('"', '""')}"\n`,
  );
  return [
    tempFile(`${file}.log`, log.map((row) => `${row.join('\t')}\n`).join('')),
    ...['-c', tempFile(`${file}.yaml`, '{}')],
    ...[
      '--set',
      `names.inventory=${tempFile(`${file}.csv`, `address,name\n${inventory.join('')}`)}`,
    ],
  ];
}
