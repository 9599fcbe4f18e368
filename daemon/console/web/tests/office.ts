import assert from 'node:assert/strict';
import type { Locator, Page } from 'playwright-core';
import {
  exported,
  journey,
  navigate,
  panelNamed,
  runCurl,
  settled,
  textsOf,
} from './support/browser';
import { officeCapture, tempFile, useDaemon } from './support/daemon';

const LATERAL_MOVEMENT = ['10.1.0.23→10.2.0.5', '10.2.0.5→10.2.0.30', '10.2.0.30→10.3.0.10'];

async function boxOf(
  locator: Locator,
): Promise<{ x: number; y: number; width: number; height: number }> {
  await locator.waitFor();
  const box = await locator.boundingBox();
  assert.ok(box);
  return box;
}

export function officeJourneys(): void {
  const daemon = useDaemon(() => [tempFile('office.pcap', officeCapture())]);
  const open = async (page: Page, hash = ''): Promise<void> => {
    await page.goto(daemon.url + hash);
    await settled(page);
  };

  journey('leads from the first alert to the lateral movement in one click', async (page) => {
    await open(page);
    assert.equal((await textsOf(panelNamed(page, 'Top hosts').locator('.host')))[0], '10.2.0.30');
    assert.deepEqual(await textsOf(panelNamed(page, 'Sources').locator('.badge')), ['done']);
    await page
      .getByRole('link', { name: /^Trace from/ })
      .first()
      .click();
    assert.deepEqual(await textsOf(page.locator('.steps .chain')), LATERAL_MOVEMENT);
    // The scan's handshake with the jump host comes before the login.
    assert.deepEqual(await textsOf(page.locator('.steps time')), [
      '09:15:01',
      '09:21:00',
      '09:27:00',
    ]);
    assert.deepEqual(await textsOf(page.locator('.steps .service')), [
      'tcp/22',
      'tcp/22',
      'tcp/5432',
    ]);
    const toOutside = page.getByRole('link', { name: 'Path for 203.0.113.66' });
    while (!(await toOutside.count()))
      await page.getByRole('button', { name: 'Next', disabled: false }).first().click();
    await navigate(page, () => toOutside.click());
    await page.reload();
    assert.equal((await textsOf(page.locator('.steps .chain'))).at(-1), '10.2.0.30→203.0.113.66');
  });

  journey('traces in time order unless told otherwise, and backwards', async (page) => {
    await open(page, '#/trace?src=10.1.0.23&dst=10.2.0.40');
    assert.deepEqual(await textsOf(page.locator('.empty strong')), ['No path']);
    await navigate(page, () => page.getByLabel('In time order').click());
    assert.deepEqual(await textsOf(page.locator('.steps .chain')), [
      '10.1.0.23→10.2.0.5',
      '10.2.0.5→10.2.0.40',
    ]);
    await navigate(page, () =>
      page.goto(`${daemon.url}#/trace?src=10.3.0.10&direction=in&service=tcp/22,tcp/5432`),
    );
    assert.deepEqual(await textsOf(panelNamed(page, 'Possible origins').locator('tbody .host')), [
      '10.1.0.11',
      '10.1.0.23',
      '10.2.0.5',
      '10.2.0.30',
    ]);
  });

  journey('sets the range of every view by a drag, and exports that range', async (page) => {
    await open(page);
    const { x, y, width } = await boxOf(page.locator('.u-over'));
    await page.mouse.move(x + width * 0.7, y + 60);
    await page.mouse.down();
    await page.mouse.move(x + width * 0.9, y + 60, { steps: 4 });
    await navigate(page, () => page.mouse.up());
    assert.match(page.url(), /from=2024-05-06T09:41:..Z&to=2024-05-06T09:53:..Z/);
    const csv = await exported(page, 'CSV');
    assert.ok(csv.includes('10.2.0.10') && !csv.includes('203.0.113.66'));
    assert.match(await exported(page, 'GraphML'), /<graphml/);
    assert.match(await exported(page, 'DOT'), /digraph/);
    await navigate(page, () => page.getByRole('link', { name: 'Map' }).click());
    const totals = page.locator('.map-totals');
    assert.doesNotMatch(await totals.innerText(), /^146 hosts/);
    await navigate(page, () => page.keyboard.press('a'));
    assert.match(await totals.innerText(), /^146 hosts/);
  });

  journey('opens groups of the map by mouse and by keyboard', async (page) => {
    await open(page, '#/map?service=tcp/22');
    const hostsDrawn = page.locator('tbody .host');
    assert.ok(!(await hostsDrawn.allTextContents()).includes('10.2.0.5'));
    await page.locator('.map canvas').first().waitFor();
    // Of two groups, the heavier stands halfway up the left side.
    const { x, y, width, height } = await boxOf(page.locator('.map'));
    await page.mouse.click(x + width * 0.2, y + height / 2);
    await page.waitForURL(/open=servers/);
    assert.ok((await textsOf(hostsDrawn)).includes('10.2.0.5'));
    await page.getByRole('button', { name: /workstations/ }).press('Enter');
    await page.reload();
    assert.ok((await textsOf(hostsDrawn)).includes('10.1.0.23'));
  });

  journey('shows a host and sets a range by keyboard alone', async (page) => {
    await open(page);
    await page.keyboard.press('/');
    await page.keyboard.type('10.2.0.30');
    await navigate(page, () => page.keyboard.press('Enter'));
    assert.equal((await textsOf(panelNamed(page, 'Sends to').locator('.host')))[0], '203.0.113.66');
    assert.deepEqual(await textsOf(panelNamed(page, 'Services it offers').locator('.service')), [
      'tcp/22',
      'icmp',
    ]);
    assert.match(
      await panelNamed(page, 'First contacts').innerText(),
      /History is off[^]*203\.0\.113\.66\s+09:30:00/,
    );
    await page.keyboard.press('t');
    assert.equal(await page.locator('html').getAttribute('data-theme'), 'dark');
    await page.keyboard.press('f');
    await page.keyboard.type('09:40');
    await navigate(page, () => page.keyboard.press('Enter'));
    assert.deepEqual(await textsOf(panelNamed(page, 'Sends to').locator('.host')), ['10.2.0.50']);
  });

  journey(
    'finds the intrusion with every example pattern, and explains a bad one',
    async (page) => {
      await open(page, '#/patterns');
      const matches = panelNamed(page, 'Matches');
      const examples = await page.locator('.example').all();
      assert.ok(examples.length > 0);
      for (const example of examples) {
        await navigate(page, () => example.click());
        assert.ok((await textsOf(matches.locator('.host'))).includes('10.2.0.30'));
      }
      assert.match(JSON.stringify(await runCurl(matches)), /"\?b":"10\.2\.0\.30"/);
      await page.getByLabel('Confine').fill('?a=databases');
      await navigate(page, () => page.keyboard.press('Enter'));
      assert.deepEqual(await textsOf(matches.locator('.empty strong')), ['No match']);
      await page.getByLabel('Pattern', { exact: true }).fill('?a -nonsense-> ?b');
      await navigate(page, () => page.keyboard.press('Enter'));
      assert.match(await matches.getByRole('alert').innerText(), /nonsense/);
    },
    /status of 400/,
  );

  journey('shows the analytics that their curl commands give', async (page) => {
    await open(page, '#/analytics');
    for (const panel of [panelNamed(page, 'PageRank'), panelNamed(page, 'Betweenness')]) {
      const { items } = (await runCurl(panel)) as { items: { host: string }[] };
      assert.deepEqual(
        await textsOf(panel.locator('.host')),
        items.map(({ host }) => host),
      );
    }
    const { count } = (await runCurl(panelNamed(page, 'Triangles'))) as { count: number };
    assert.deepEqual(await textsOf(panelNamed(page, 'Triangles').locator('dd')), [String(count)]);
    const sizes = await textsOf(panelNamed(page, 'Components').locator('.figure'));
    assert.equal(
      sizes.reduce((sum, size) => sum + Number(size), 0),
      146,
    );
  });
}
