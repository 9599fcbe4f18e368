import assert from 'node:assert/strict';
import type { Page } from 'playwright-core';
import { journey, panelNamed, rowsOf, settled, textsOf } from './support/browser';
import { useDaemon } from './support/daemon';
import { type Call, namedCalls } from './support/traffic';

const LAPTOP = '192.168.1.2';
const PRINTER = '192.168.1.9';
const HOSTILE = '<img src=x onerror=alert(1)>';
const STRANGERS = Array.from({ length: 60 }, (_, i) => `198.51.100.${i + 1}`);

const CALLS: Call[] = [
  ...Array.from({ length: 5 }, (_, minute): Call => [minute, LAPTOP, PRINTER]),
  [1, LAPTOP, '203.0.113.1'],
  [1, LAPTOP, '203.0.113.2'],
  [2, LAPTOP, '224.0.0.251', 'S0'],
  ...STRANGERS.map((host): Call => [3, LAPTOP, host]),
];
const NAMES = {
  [LAPTOP]: 'laptop',
  [PRINTER]: HOSTILE,
  '203.0.113.1': 'www.example.co.uk',
  '203.0.113.2': 'mail.example.co.uk',
};

export function mapJourneys(): void {
  const daemon = useDaemon(() => namedCalls('lan', CALLS, NAMES));
  const open = async (page: Page, parameters = ''): Promise<void> => {
    await page.goto(`${daemon.url}#/map${parameters}`);
    await settled(page);
  };

  journey('says that no watch is loaded, rather than that none has fired', async (page) => {
    await page.goto(daemon.url);
    await page.getByText('No watch is loaded').waitFor();
  });

  journey('shows the LAN by name, the Internet by domain, and multicast apart', async (page) => {
    await open(page);
    assert.deepEqual(await textsOf(page.locator('.groups :is(h3, .key)')), [
      ...['Local', '192.168.1.0/24'],
      ...['Multicast and broadcast', 'Multicast'],
      ...['Internet', 'Other Internet', 'example.co.uk'],
    ]);
    const names = await textsOf(page.locator('tbody .host-name'));
    assert.deepEqual(new Set(names), new Set(['laptop', HOSTILE]));
    assert.equal(await page.locator('img, .caveat').count(), 0);
  });

  journey('counts traffic inside a group once', async (page) => {
    await open(page);
    assert.equal(await page.locator('.map-totals').innerText(), '65 hosts · 127 edges · 135 kB');
    assert.equal((await textsOf(page.locator('.groups .hint')))[0], '2 hosts · 135 kB');
  });

  journey(
    'opens the rest of the Internet, pages its links, and keeps that in the URL',
    async (page) => {
      await open(page);
      await page.getByRole('button', { name: /Other Internet/ }).click();
      await page.reload();
      const map = panelNamed(page, 'Host map');
      assert.equal((await rowsOf(map))[0]?.[1], 'Other Internet40 more hosts');
      await map.getByRole('button', { name: 'Next' }).click();
      assert.deepEqual(await textsOf(map.locator('.pager .hint')), ['11–20 of 47']);
      assert.ok(
        (await textsOf(map.locator('tbody .host'))).some((host) => STRANGERS.includes(host)),
      );
    },
  );

  journey('says when it has only the largest edges', async (page) => {
    await open(page, '?edges=100');
    assert.match(await page.locator('.caveat').innerText(), /the 100 heaviest of 127 edges/);
  });
}
