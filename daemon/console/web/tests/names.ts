import assert from 'node:assert/strict';
import type { Page } from 'playwright-core';
import { journey, navigate, panelNamed, rowsOf, settled, textsOf, visit } from './support/browser';
import { tempFile, useDaemon } from './support/daemon';
import {
  homeCapture,
  LAPTOP,
  LONG_NAME,
  MIRRORS,
  NAS,
  NEWS,
  OUTSIDER,
  ROUTER,
  TRACKER,
} from './support/home_capture';

const MARKUP = '<img/src=x/onerror=alert(1)>';
const INVENTORY = `address,name\n${LAPTOP},laptop\n${NAS},nas\n${ROUTER},${MARKUP}\n`;

async function search(page: Page, typed: string): Promise<void> {
  await page.locator('#search').fill(typed);
  await navigate(page, () => page.keyboard.press('Enter'));
}

export function nameJourneys(): void {
  const daemon = useDaemon(() => [
    tempFile('named.pcap', homeCapture()),
    '--set',
    `names.inventory=${tempFile('inventory.csv', INVENTORY)}`,
  ]);
  const open = (page: Page, hash: string): Promise<void> => visit(page, daemon.url + hash);
  const views = [
    'overview',
    'conversations',
    'changes?change=gone',
    `conversation?client=${LAPTOP}&server=${TRACKER}&via=tcp/443`,
    `host?host=${TRACKER}`,
    'search?q=local',
    'analytics',
    'patterns?pattern=?a => ?b',
  ];

  journey('shows names beside addresses in every view', async (page) => {
    for (const view of views) {
      await open(page, `#/${view}`);
      const links = page.locator('.host').getByText(LAPTOP, { exact: true });
      const beside = await links.evaluateAll((all) =>
        all.map((link) => link.nextSibling?.textContent),
      );
      assert.deepEqual(new Set(beside), new Set(['laptop']), view);
    }
  });

  journey('keeps a name as text, and cuts a long one', async (page) => {
    await open(page, '#/conversations');
    const names = await textsOf(page.locator('bdi.host-name'));
    assert.ok(names.includes(MARKUP) && names.includes('aaaaaaaaaaaaaaaa…tracker.example'));
    assert.equal(await page.locator('img').count(), 0);
  });

  journey('tells on a host’s page where its names come from', async (page) => {
    await open(page, `#/host?host=${TRACKER}`);
    assert.deepEqual(await rowsOf(panelNamed(page, 'Names and facts')), [
      [LONG_NAME, 'DNS', '09:00:02', '09:00:02'],
    ]);
    assert.equal(await page.locator('.heading p').innerText(), 'A host on the Internet');
    assert.equal((await rowsOf(panelNamed(page, 'Conversations'))).length, 1);
    assert.equal(
      await page.getByRole('group', { name: 'tcpdump' }).locator('code').innerText(),
      `ip host ${TRACKER}`,
    );
  });

  journey(
    'goes to the one host that a search finds',
    async (page) => {
      await open(page, '#/analytics');
      for (const typed of ['NEWS.example', 'news', '198.51.100.0/28']) {
        await search(page, typed);
        assert.equal(await page.locator('h1').textContent(), `${NEWS}news.example`);
        await navigate(page, () => page.goBack());
        assert.match(page.url(), /analytics$/);
      }
    },
    /status of 400/,
  );

  journey(
    'lists the hosts of a prefix, a network or a name, or says that there are none',
    async (page) => {
      await open(page, '#/analytics');
      const found = async (typed: string): Promise<string[]> => {
        await search(page, typed);
        assert.equal(await page.locator('.failure').count(), 0);
        return (await textsOf(page.locator('tbody .host, .empty strong'))).sort();
      };
      for (const typed of ['192.168.1.0/24', '192.168.', 'local'])
        assert.deepEqual(await found(typed), [ROUTER, LAPTOP, NAS]);
      assert.deepEqual(await found('mirror.example'), MIRRORS);
      for (const typed of ['172.16.0.0/12', 'nobody'])
        assert.deepEqual(await found(typed), ['No host matches']);
    },
    /status of 400/,
  );

  journey(
    'takes a name for a host, and asks which if it has several addresses',
    async (page) => {
      await open(page, '#/analytics?source=laptop');
      assert.equal(await page.locator('#betweenness-source').inputValue(), LAPTOP);
      await open(page, '#/host?host=mirror.example');
      const choices = panelNamed(page, 'Which host?').locator('.host');
      assert.deepEqual(await textsOf(choices), MIRRORS);
      await navigate(page, () => choices.last().click());
      assert.match(page.url(), /host\?host=203\.0\.113\.2$/);
      await open(page, '#/host?host=nobody');
      assert.deepEqual(await textsOf(page.locator('.empty strong')), ['No host is named “nobody”']);
    },
    /status of 400/,
  );

  journey('takes names in sets of hosts and in patterns', async (page) => {
    await open(page, '#/conversations?client=laptop&server=mirror.example');
    assert.deepEqual(await textsOf(page.locator('td:nth-child(2) .host')), MIRRORS);
    await open(page, '#/patterns');
    await page.getByLabel('Pattern', { exact: true }).fill('?a =ssh=> nas');
    await page.getByLabel('Confine').fill('?a=!laptop');
    await navigate(page, () => page.keyboard.press('Enter'));
    assert.deepEqual(await textsOf(panelNamed(page, 'Matches').locator('.host')), [OUTSIDER]);
    const edges = [{ src: '?a', dst: 'nas', service: 'ssh', connected: true }];
    const json = JSON.stringify({ edges, hosts: { '?a': ['!laptop'] } });
    await open(page, `#/patterns?pattern=${encodeURIComponent(json)}`);
    assert.deepEqual(await textsOf(panelNamed(page, 'Matches').locator('.host')), [OUTSIDER]);
  });

  journey('fits every view on a phone', async (page) => {
    await page.setViewportSize({ width: 360, height: 740 });
    for (const view of [...views, 'search?q=mirror.example']) {
      await open(page, `#/${view}`);
      await page.getByRole('button', { name: 'Filters' }).click();
      await settled(page);
      const tooWide = await page
        .locator('html, .table-scroll')
        .evaluateAll((all) =>
          all
            .filter((box) => box.scrollWidth > box.clientWidth)
            .map((box) => box.closest('.panel')?.ariaLabel ?? 'the page'),
        );
      assert.deepEqual(tooWide, [], view);
    }
  });
}
