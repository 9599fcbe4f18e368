import assert from 'node:assert/strict';
import { it } from 'node:test';
import type { Page } from 'playwright-core';
import { csvOf } from '../src/views/trace/files';
import {
  exported,
  journey,
  navigate,
  panelNamed,
  rowsOf,
  settled,
  textsOf,
} from './support/browser';
import { useDaemon } from './support/daemon';
import { type Call, namedCalls } from './support/traffic';

const HOSTILE = 'a,"<b>"';
const [LAPTOP, JUMP, FILES, DATABASE] = ['10.0.0.1', '10.0.0.2', '10.0.0.3', '10.0.0.4'];
const [CALLER, RELAY] = ['10.1.0.1', '10.1.0.2'];
const hostsIn = (subnet: string, length: number): string[] =>
  Array.from({ length }, (_, i) => `${subnet}.${i + 1}`);

const CALLS: Call[] = [
  // The laptop is at the files soonest by way of the jump host, and calls them itself later.
  [1, LAPTOP, JUMP],
  [2, JUMP, FILES],
  [3, LAPTOP, FILES],
  [4, FILES, DATABASE],
  [9, FILES, DATABASE],
  [5, LAPTOP, '10.0.0.9', 'S0'],
  [5, LAPTOP, '224.0.0.251', 'S0'],
  // A crowd one hop away, and another two hops away.
  [1, CALLER, RELAY],
  ...hostsIn('198.51.100', 50).map((host): Call => [2, CALLER, host]),
  ...hostsIn('203.0.113', 40).map((host): Call => [3, RELAY, host]),
];
const NAMES = {
  [LAPTOP]: 'laptop',
  [JUMP]: HOSTILE,
  [FILES]: 'files',
  [DATABASE]: 'database',
  '10.0.0.9': 'printer',
  '198.51.100.1': 'twin.example',
  '198.51.100.2': 'twin.example',
};

/** What a reader gets by adding up the cards, less the first. */
async function hostsDrawn(page: Page): Promise<number> {
  const labels = await textsOf(page.locator('.card:not(.repeat) .name'));
  return labels.reduce((sum, label) => sum + Number(/^(\d+) more/.exec(label)?.[1] ?? 1), -1);
}

export function traceJourneys(): void {
  const daemon = useDaemon(() => namedCalls('trace', CALLS, NAMES));
  const open = async (page: Page, parameters: string): Promise<void> => {
    await page.goto('about:blank');
    await page.goto(`${daemon.url}#/trace?${parameters}`);
    await settled(page);
  };

  journey('takes names, and shows them beside addresses', async (page) => {
    await open(page, '');
    await page.getByLabel('Host', { exact: true }).fill('laptop');
    await page.getByLabel('Target').fill('files');
    await navigate(page, () => page.keyboard.press('Enter'));
    const names = ['laptop', HOSTILE, 'files'];
    assert.deepEqual(await textsOf(page.locator('.card .detail')), names);
    assert.deepEqual(new Set(await textsOf(page.locator('.steps .host-name'))), new Set(names));
    const failed = panelNamed(page, 'Failed attempts');
    assert.deepEqual(await textsOf(failed.locator('tbody .host-name')), ['printer']);
    assert.match(await failed.innerText(), /includes 1 multicast or broadcast address/);
  });

  journey('lists the choices for a name of two hosts', async (page) => {
    await open(page, 'src=twin.example&direction=in');
    await navigate(page, () => page.getByRole('link', { name: '198.51.100.2' }).click());
    assert.deepEqual(await textsOf(page.locator('.card .name')), ['198.51.100.2', CALLER]);
  });

  journey('has as many hosts in the diagram and the table as in the headline', async (page) => {
    await open(page, `src=${CALLER}&max_hops=1`);
    assert.match(await page.locator('.verdict').innerText(), /51 hosts all directly/);
    assert.equal(await hostsDrawn(page), 51);
    await page.getByRole('button', { name: 'Next' }).click();
    assert.deepEqual(await textsOf(page.locator('.pager .hint')), ['11–20 of 51']);
    assert.equal(await page.locator('.caveat').count(), 0);
  });

  journey(
    'says how many hosts the diagram has when that is not all, and exports all',
    async (page) => {
      await open(page, `src=${CALLER}`);
      assert.match(await page.locator('.verdict').innerText(), /91 hosts 51 directly, 40 only/);
      assert.equal(await hostsDrawn(page), 81);
      assert.match(await page.locator('.caveat').innerText(), /has 81 of these 91 hosts/);
      const { hosts, hops, complete } = JSON.parse(await exported(page, 'JSON')) as {
        hosts: { path: string[] | null }[];
        hops: unknown[];
        complete: boolean;
      };
      assert.deepEqual(
        [hosts.filter(({ path }) => path).length, hops.length, complete],
        [91, 91, true],
      );
    },
  );

  journey(
    'counts once a host on two paths, and tells the quickest from the shortest',
    async (page) => {
      await open(page, `src=${LAPTOP}`);
      assert.equal(await hostsDrawn(page), 3);
      assert.deepEqual(await textsOf(page.locator('.card.repeat .name')), [FILES]);
      const rows = await rowsOf(panelNamed(page, 'Blast radius'));
      assert.deepEqual(
        rows.map(([, , , hops]) => hops),
        ['1', '(2 to arrive first) 1', '2'],
      );
      await navigate(page, () => page.getByRole('link', { name: `Path for ${FILES}` }).click());
      assert.match(await page.locator('.verdict').innerText(), /in 2 hops/);
      await navigate(page, () => page.getByRole('link', { name: '1 hop' }).click());
      assert.deepEqual(await textsOf(page.locator('.steps time')), ['09:03:00']);
    },
  );

  journey('gives the same departures in the diagram, the table and the path', async (page) => {
    await open(page, `src=${DATABASE}&direction=in`);
    const departures = await textsOf(panelNamed(page, 'Possible origins').locator('tbody time'));
    assert.deepEqual(departures, ['09:02:00', '09:03:00', '09:09:00']);
    assert.deepEqual((await textsOf(page.locator('.connector .when'))).sort(), departures);
    await navigate(page, () => page.getByRole('link', { name: `Path for ${FILES}` }).click());
    assert.deepEqual(await textsOf(page.locator('.steps time')), ['09:09:00']);
  });

  journey('exports hosts and hops with their names, and the picture', async (page) => {
    await open(page, `src=${LAPTOP}&dst=${FILES}`);
    const cell = '"a,""<b>"""';
    assert.deepEqual((await exported(page, 'Hosts CSV')).split('\n'), [
      'host,name,network,organization,hops,time,path',
      `${JUMP},${cell},local,,1,2024-05-06T09:01:00Z,${LAPTOP} ${JUMP}`,
      `${FILES},files,local,,2,2024-05-06T09:02:00Z,${LAPTOP} ${JUMP} ${FILES}`,
      '',
    ]);
    assert.deepEqual((await exported(page, 'Hops CSV')).split('\n'), [
      'time,src,src_name,dst,dst_name,services,bytes,failed',
      `2024-05-06T09:01:00Z,${LAPTOP},laptop,${JUMP},${cell},tcp/22,1000,false`,
      `2024-05-06T09:02:00Z,${JUMP},${cell},${FILES},files,tcp/22,1000,false`,
      '',
    ]);
    const picture = await exported(page, 'SVG');
    assert.match(picture, /^<svg xmlns=[^]*fill="rgb[^]*&lt;b&gt;/);
    assert.doesNotMatch(picture, /href/);
  });

  it('writes no cell that a spreadsheet would run', () => {
    const hosts = ['=1+1', '+1', '-1', '@a', ' =1', "'a", 'a;=1', 'plain'];
    assert.deepEqual(csvOf(hosts.map((host) => ({ host }))).split('\n'), [
      'host',
      "'=1+1",
      "'+1",
      "'-1",
      "'@a",
      "' =1",
      "''a",
      '"a;=1"',
      'plain',
      '',
    ]);
  });

  journey('fits a trace of one hop on a phone', async (page) => {
    await page.setViewportSize({ width: 390, height: 800 });
    await open(page, `src=${CALLER}&max_hops=1`);
    const overflows = await page
      .locator('html, .diagram, .table-scroll')
      .evaluateAll((all) => all.map((each) => each.scrollWidth - each.clientWidth));
    assert.deepEqual(overflows, [0, 0, 0]);
  });

  journey('offers the filters for the packets of a path', async (page) => {
    await open(page, `src=${LAPTOP}&dst=${FILES}`);
    const filterOf = (name: string): Promise<string> =>
      page.getByRole('group', { name }).locator('code').innerText();
    assert.equal(
      await filterOf('tcpdump'),
      `(ip host ${LAPTOP} and ip host ${JUMP} and tcp port 22) or (ip host ${JUMP} and ip host ${FILES} and tcp port 22)`,
    );
    assert.match(await filterOf('Wireshark'), /ip\.addr == 10\.0\.0\.3 && tcp\.port == 22/);
    assert.ok((await filterOf('hostgraph')).includes(` --trace ${LAPTOP} ${FILES} --from `));
    await open(
      page,
      `src=${FILES}&dst=${LAPTOP}&direction=in&attempts=true&service=ssh&max_hops=3`,
    );
    const loose = ` --reach ${LAPTOP} ${FILES} --initiated --ordered --service ssh --max-hops 3 `;
    assert.ok((await filterOf('hostgraph')).includes(loose));
  });
}
