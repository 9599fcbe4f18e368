import assert from 'node:assert/strict';
import { after, before } from 'node:test';
import type { Overview, Status } from '../src/api/types';
import { journey, navigate, panelNamed, runCurl, settled, textsOf } from './support/browser';
import { startClickHouse } from './support/clickhouse';
import { type Daemon, eventually, startDaemon, tempFile } from './support/daemon';

const EAST = 'east';
const WEST = `west's <b>"2"</b> & co`;
// Each sensor sees two hops of three, long before the asking daemon's clock.
const FLOWS = {
  [EAST]: ['a b 2024-05-06T09:00:00Z 1000', 'b c 2024-05-06T09:10:00Z 2000'],
  [WEST]: ['b c 2024-05-06T09:10:00Z 3000', 'c d 2024-05-06T11:00:00Z 4000'],
};

export function archiveJourneys(): void {
  const started: Daemon[] = [];
  let server: Daemon, sensor: Daemon, asker: Daemon;

  async function startMember(words: string[], command: 'replay' | 'run'): Promise<Daemon> {
    const settings = [`url=${server.url}`, 'retention=18000d', 'interval=100ms'];
    const daemon = await startDaemon(
      [...words, ...settings.flatMap((setting) => ['--set', `archive.${setting}`])],
      command,
    );
    started.push(daemon);
    return daemon;
  }

  before(async () => {
    started.push((server = await startClickHouse()));
    for (const [i, [name, rows]] of Object.entries(FLOWS).entries()) {
      const file = tempFile(`sensor${i}.txt`, `${rows.join('\n')}\n`);
      sensor = await startMember([file, '--set', `archive.sensor=${name}`], 'replay');
      await eventually(`${name} to send`, async () => {
        const { archive } = (await (await fetch(`${sensor.url}v1/status`)).json()) as Status;
        return archive?.sent_records === rows.length && archive.sent_until !== null;
      });
    }
    asker = await startMember([], 'run');
  });
  after(() => Promise.all(started.map((each) => each.stop())));

  journey(
    'joins what two sensors saw, tells them apart, and says when the archive is gone',
    async (page) => {
      await page.clock.install();
      await page.goto(asker.url);
      await settled(page);
      assert.equal(await page.locator('#scope-tier').inputValue(), 'archive');
      const health = panelNamed(page, 'Sources');
      const bytes = panelNamed(page, 'Traffic').locator('dd').first();
      assert.deepEqual(await textsOf(health.locator('.sensors bdi')), [EAST, WEST]);
      assert.equal(await health.locator('.sending').count(), 0);
      assert.equal(await bytes.innerText(), '10 kB');
      const edges = panelNamed(page, 'Top edges');
      await edges.getByTitle('Bytes by sensor').first().click();
      assert.deepEqual(await textsOf(edges.locator('.share')), [`${WEST} 3 kB`, 'east 2 kB']);

      const range = page.locator('#scope-preset');
      await navigate(page, () => range.selectOption({ label: 'The archive’s last hour' }));
      assert.equal(await bytes.innerText(), '4 kB');
      await page.locator('#scope-from').fill('09:05');
      await navigate(page, () => page.keyboard.press('Enter'));
      assert.equal(await bytes.innerText(), '9 kB');

      await navigate(page, () => page.goto(`${asker.url}#/trace?src=a&dst=d&replies=true`));
      assert.deepEqual(await textsOf(page.locator('.steps .shares')), [
        'east 1 kB',
        `${WEST} 3 kBeast 2 kB`,
        `${WEST} 4 kB`,
      ]);
      await page.locator('#scope-sensors').focus();
      for (const key of ['Enter', 'Tab', 'Tab', 'Space']) await page.keyboard.press(key);
      await navigate(page, () => page.keyboard.press('Enter'));
      assert.equal(new URLSearchParams(page.url().split('?')[1]).get('sensor'), WEST);
      assert.equal(await page.locator(':focus').getAttribute('id'), 'scope-sensors');
      await navigate(page, () => page.getByRole('link', { name: 'Overview' }).click());
      assert.equal(((await runCurl(edges)) as Overview).edges.total, 2);

      // Polls of the status find that the clock has moved, and leave the archive alone.
      const asked: string[] = [];
      page.on('request', (request) => asked.push(request.url()));
      await eventually('the offer to update', async () => {
        await page.clock.fastForward(5000);
        return edges.getByRole('button', { name: 'Update' }).isVisible();
      });
      assert.deepEqual(
        asked.filter((url) => /tier=archive|v1\/sensors/.test(url)),
        [],
      );

      await navigate(page, () => page.locator('#scope-tier').selectOption('window'));
      assert.equal(await page.locator('.failure, #scope-sensors').count(), 0);

      await server.stop();
      await page.goto(`${sensor.url}#/overview?tier=archive`);
      await settled(page);
      assert.match(await edges.getByRole('alert').innerText(), /archive|ClickHouse/);
      assert.match(
        await health.locator('.sending').innerText(),
        /as west's <b>.*Sent until: .*11:00.*Backlog: 0 records\. Lost: 0/,
      );
    },
    /status of 503/,
  );
}
