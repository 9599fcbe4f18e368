import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const SETTINGS = fileURLToPath(new URL('../../../../../config/hostgraph.yaml', import.meta.url));
const START_TIMEOUT_MS = 20_000;

const folder = mkdtempSync(join(tmpdir(), 'hostgraph-console-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

function binary(variable: string): string {
  const path = process.env[variable];
  if (!path) throw new Error(`Set ${variable} to the path of the binary.`);
  return path;
}

export function tempPath(name: string): string {
  return join(folder, name);
}

export function tempFile(name: string, content: string | Buffer): string {
  writeFileSync(tempPath(name), content, { mode: 0o600 });
  return tempPath(name);
}

export function officeCapture(): Buffer {
  return execFileSync(binary('MAKE_CAPTURE'), ['office'], { maxBuffer: 1 << 30 });
}

export interface Daemon {
  /** With a trailing slash. */
  url: string;
  stop: () => Promise<void>;
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

export async function eventually(what: string, holds: () => Promise<boolean>): Promise<void> {
  const deadline = Date.now() + START_TIMEOUT_MS;
  while (!(await holds())) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await sleep(30);
  }
}

export async function startDaemon(
  words: string[],
  command: 'replay' | 'run' = 'replay',
): Promise<Daemon> {
  // A live daemon would capture on the interfaces that these settings name.
  const usual = command === 'replay' ? SETTINGS : tempFile('bare.yaml', '{}');
  const settings = words.includes('-c') ? [] : ['-c', usual];
  const child = spawn(
    binary('HOSTGRAPH'),
    [command, ...words, ...settings, '--listen', `127.0.0.1:${await freePort()}`],
    { stdio: ['ignore', 'ignore', 'pipe'] },
  );
  const kill = (): void => void child.kill('SIGKILL');
  process.once('exit', kill);
  const closed = once(child, 'close');
  const url = await new Promise<string>((resolve, reject) => {
    let log = '';
    child.stderr.on('data', (chunk: Buffer) => {
      log += chunk.toString();
      const address = /serving on (http:\S+)\s/.exec(log)?.[1];
      if (address) resolve(`${address}/`);
    });
    closed.then(() => reject(new Error(`hostgraph ended early:\n${log}`)), reject);
  });
  return {
    url,
    async stop() {
      kill();
      await closed;
      process.off('exit', kill);
    },
  };
}

/** A daemon that has read its files, for the length of the suite that calls this. */
export function useDaemon(replayArguments: () => string[]): Pick<Daemon, 'url'> {
  const handle = { url: '' };
  let daemon: Daemon | undefined;
  before(async () => {
    daemon = await startDaemon(replayArguments());
    handle.url = daemon.url;
    await eventually('hostgraph', async () => (await fetch(`${handle.url}readyz`)).ok);
  });
  after(() => daemon?.stop());
  return handle;
}
