import assert from 'node:assert/strict';
import { journey, panelNamed, settled } from './support/browser';
import { tempFile, useDaemon } from './support/daemon';

/** One login to 10.2.0.5, which then logs in to 1500 hosts. */
function sweepLog(): string {
  const row = (src: string, dst: string, time: number): string =>
    `${src},${dst},${time},tcp,40000,22\n`;
  const targets = Array.from({ length: 1500 }, (_, i) => `10.9.${i >> 8}.${i & 255}`);
  return [
    'src,dst,time,protocol,src_port,dst_port\n',
    row('10.1.0.1', '10.2.0.5', 1714986000),
    ...targets.map((target) => row('10.2.0.5', target, 1714986005)),
  ].join('');
}

export function summedEventJourneys(): void {
  const daemon = useDaemon(() => [tempFile('sweep.csv', sweepLog())]);

  journey('says how many matches a summed event stands for', async (page) => {
    await page.goto(`${daemon.url}#/overview`);
    await settled(page);
    const notes = panelNamed(page, 'Recent events').locator('.events .note');
    assert.equal(await notes.count(), 1);
    assert.match(await notes.innerText(), /Stands for 500 matches with 10\.2\.0\.5 until 09:00:05/);
  });
}
