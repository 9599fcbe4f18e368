import assert from 'node:assert/strict';
import type { Locator, Page } from 'playwright-core';
import type { Overview } from '../src/api/types';
import {
  exported,
  journey,
  navigate,
  panelNamed,
  rowsOf,
  runCurl,
  textsOf,
  visit,
} from './support/browser';
import { officeCapture, tempFile, useDaemon } from './support/daemon';

const LAPTOP = '10.1.0.23';
const DATABASE = '10.3.0.10';
/** The laptop's scan tries this address, where no host is. */
const NOBODY = '10.2.0.33';

const reachedIn = (panel: Locator): Promise<string[]> => textsOf(panel.locator('tbody .host'));

async function reachedOnAllPages(panel: Locator): Promise<string[]> {
  const next = panel.getByRole('button', { name: 'Next', disabled: false });
  const hosts = await reachedIn(panel);
  while (await next.count()) {
    await next.click();
    hosts.push(...(await reachedIn(panel)));
  }
  return hosts;
}

export function officeOutcomeJourneys(): void {
  const daemon = useDaemon(() => [tempFile('scanned.pcap', officeCapture())]);
  const open = (page: Page, hash: string): Promise<void> => visit(page, daemon.url + hash);

  journey('keeps a scan out of the blast radius, and shows it apart', async (page) => {
    await open(page, `#/trace?src=${LAPTOP}&at=2024-05-06T09:14:00Z`);
    const radius = panelNamed(page, 'Blast radius');
    const failed = panelNamed(page, 'Failed attempts');
    const reached = await reachedOnAllPages(radius);
    assert.ok(reached.includes(DATABASE) && !reached.includes(NOBODY));
    assert.equal(await page.locator('.caveat').count(), 0);
    assert.deepEqual(await textsOf(failed.locator('.attempts-summary')), [
      '179 failed attempts on 61 hosts',
    ]);
    const [first] = await rowsOf(failed);
    assert.deepEqual(first, [DATABASE, '09:16:00', '–', '1', 'Which']);
    await failed.getByText('Which').first().click();
    assert.deepEqual(await textsOf(failed.locator('tbody .tried')), ['tcp/5432 unanswered']);

    await navigate(page, () => page.locator('#trace-follows').selectOption('attempts'));
    await page.reload();
    assert.ok((await reachedOnAllPages(radius)).includes(NOBODY));
    assert.deepEqual(await textsOf(radius.locator('.badge')), [
      'Not only connections',
      'Partly drawn',
    ]);
  });

  journey('points to the scan that came before a trace’s time', async (page) => {
    await open(page, `#/trace?src=${LAPTOP}&at=2024-05-06T09:17:00Z`);
    await navigate(page, () => page.getByRole('link', { name: '179 failed attempts' }).click());
    assert.deepEqual(await textsOf(panelNamed(page, 'Tried by it').locator('h3')), [
      '179 failed attempts on 61 hosts',
    ]);
  });

  journey(
    'takes no failed attempt for a path, unless an old link or the reader asks',
    async (page) => {
      const path = panelNamed(page, 'Path');
      await open(page, `#/trace?src=${LAPTOP}&dst=${DATABASE}&initiated=true&outcome=refused`);
      assert.match(await path.locator('.verdict').innerText(), /could have reached .* in 3 hops/);
      assert.match(
        await page.locator('.direct-attempts').innerText(),
        /10\.1\.0\.23 tried 10\.3\.0\.10 directly:\s+tcp\/5432 unanswered/,
      );
      await open(page, `#/trace?src=${LAPTOP}&dst=${NOBODY}`);
      assert.deepEqual(await textsOf(path.locator('.empty strong')), ['No path']);
      assert.equal(await page.locator('.direct-attempts .unanswered').count(), 3);
      for (const flag of ['attempts', 'replies']) {
        await open(page, `#/trace?src=${LAPTOP}&dst=${NOBODY}&${flag}=true`);
        assert.equal(await page.locator('#trace-follows').inputValue(), flag);
        assert.match(await path.locator('.verdict').innerText(), /could have tried to reach/);
        assert.deepEqual(await textsOf(path.locator('.steps .outcome')), ['failed']);
      }
    },
  );

  journey('names no origin that only tried', async (page) => {
    await open(page, `#/trace?src=${NOBODY}&direction=in`);
    assert.deepEqual(await textsOf(page.locator('.empty strong')), ['No host reached it']);
    assert.deepEqual(await reachedIn(panelNamed(page, 'Failed attempts')), [LAPTOP]);
  });

  journey('suggests the scanner apart from the hosts that connect to many', async (page) => {
    await open(page, '#/trace');
    const tried = await rowsOf(panelNamed(page, 'Start from a host that tries many in vain'));
    assert.deepEqual(tried[0], [LAPTOP, '179', '61', 'Trace']);
    assert.equal(tried.length, 3);
    const callers = await rowsOf(panelNamed(page, 'Start from a host that calls many'));
    assert.ok(callers.every(([, , peers]) => Number(peers) < 30));
  });

  journey('lists as offered only what answered, whatever the scope bar keeps', async (page) => {
    for (const scope of ['', '&connected=true', '&outcome=refused']) {
      await open(page, `#/host?host=10.2.0.30${scope}`);
      const offered = await rowsOf(panelNamed(page, 'Services it offers'));
      assert.deepEqual(
        offered.map(([service]) => service),
        ['tcp/22ssh', 'icmp'],
      );
      assert.equal(offered[0]?.[1], '1');
      const tried = panelNamed(page, 'Tried on it');
      assert.deepEqual(await textsOf(tried.locator('h3')), ['15 failed attempts by 2 hosts']);
      assert.equal((await textsOf(tried.locator('.tried > span')))[0], 'tcp/10050zabbix ×12');
      assert.deepEqual(
        (await rowsOf(tried)).map(([client, , refused]) => [client, refused]),
        [
          ['10.2.0.50', '12'],
          [LAPTOP, '3'],
        ],
      );
      assert.deepEqual(await textsOf(panelNamed(page, 'Tried by it').locator('.empty strong')), [
        'No failed attempts',
      ]);
    }
  });

  journey('keeps a choice of traffic in links, curl commands and exports', async (page) => {
    await open(page, '#/overview');
    const chooser = page.locator('#scope-traffic');
    const edges = panelNamed(page, 'Top edges');
    await navigate(page, () => chooser.selectOption({ label: 'Unanswered' }));
    assert.match(page.url(), /\?outcome=unanswered$/);
    assert.deepEqual((await rowsOf(edges))[0]?.slice(0, 3), [
      '10.1.0.17→10.2.0.60',
      '09:01:10',
      '12',
    ]);
    const { items } = ((await runCurl(edges)) as Overview).edges;
    assert.equal(items[0]?.dst, '10.2.0.60');
    assert.ok((await exported(page, 'CSV')).includes(NOBODY));
    await navigate(page, () => chooser.selectOption({ label: 'Connected' }));
    await navigate(page, () => page.getByRole('link', { name: 'Map' }).click());
    assert.match(page.url(), /map\?connected=true$/);
    assert.ok(!(await exported(page, 'CSV')).includes(NOBODY));
    await navigate(page, () => page.getByRole('button', { name: 'Clear' }).click());
    assert.match(page.url(), /#\/map$/);
  });

  journey('shows the traffic that a link chose, and spares the summary tier', async (page) => {
    const chosen = page.locator('#scope-traffic option:checked');
    await open(page, '#/overview?initiated=true');
    assert.equal(await chosen.textContent(), 'Initiated');
    await open(page, '#/host?host=10.2.0.30&initiated=true&outcome=refused,unknown');
    await navigate(page, () => page.getByRole('button', { name: 'Apply' }).click());
    assert.equal(await chosen.textContent(), 'initiated, refused,unknown');
    await navigate(page, () => page.locator('#scope-tier').selectOption('summary'));
    assert.equal(await page.locator('.failure, #scope-traffic').count(), 0);
  });

  journey(
    'explains an outcome that does not exist, as text',
    async (page) => {
      await open(page, `#/map?outcome=${encodeURIComponent('<img src=x>')}`);
      assert.equal(await page.locator('#scope-traffic :checked').textContent(), '<img src=x>');
      assert.match(await page.getByRole('alert').innerText(), /outcome/);
      assert.equal(await page.locator('img').count(), 0);
    },
    /status of 400/,
  );

  journey('tells the connected arrow of a pattern from the plain one', async (page) => {
    const matches = panelNamed(page, 'Matches');
    await open(page, `#/patterns?pattern=${encodeURIComponent(`${LAPTOP} =tcp/22=> ?b`)}`);
    assert.deepEqual(await reachedIn(matches), ['10.2.0.5']);
    await page.getByLabel('Pattern', { exact: true }).fill(`${LAPTOP} -tcp/22-> ?b`);
    await navigate(page, () => page.keyboard.press('Enter'));
    await matches.getByText('1–25 of 60').waitFor();
  });
}

/** A worm: 10.0.0.1 reaches twelve hosts, each of which tries one more before and after that. */
function wormLog(): string {
  const fields =
    'ts id.orig_h id.orig_p id.resp_h id.resp_p proto conn_state orig_pkts orig_ip_bytes resp_pkts resp_ip_bytes';
  const rows = ['#separator \\x09', ['#fields', ...fields.split(' ')].join('\t')];
  const add = (second: number, client: string, server: string, state: string): void => {
    const reply = state === 'SF' || state === 'REJ' ? [1, 60] : [0, 0];
    const ends = [client, 40_000 + rows.length, server, 445];
    rows.push([1_714_986_000 + second, ...ends, 'tcp', state, 1, 60, ...reply].join('\t'));
  };
  const victims = Array.from({ length: 12 }, (_, i) => `10.0.1.${i + 1}`);
  for (const victim of victims) add(0, victim, '10.0.2.1', 'S0');
  for (const victim of victims) add(60, '10.0.0.1', victim, 'SF');
  for (const victim of victims) add(120, victim, '10.0.2.2', 'REJ');
  add(180, '10.0.0.1', '10.0.3.1', '-');
  for (let i = 0; i < 1200; i++) add(240, '10.0.9.9', `10.9.${i >> 8}.${i & 255}`, 'S0');
  return `${rows.join('\n')}\n`;
}

export function logOutcomeJourneys(): void {
  const daemon = useDaemon(() => [tempFile('conn.log', wormLog())]);
  const open = (page: Page, hash: string): Promise<void> => visit(page, daemon.url + hash);

  journey('counts a host’s attempts from its arrival, for a few hosts only', async (page) => {
    await open(page, '#/trace?src=10.0.0.1');
    const failed = panelNamed(page, 'Failed attempts');
    assert.deepEqual(await reachedIn(failed), Array<string>(8).fill('10.0.2.2'));
    assert.match((await textsOf(failed.locator('.note'))).join(), /12 other hosts.*Only the 8/);
    const commands = (await failed.locator('pre').textContent()) ?? '';
    assert.ok(commands.split('\n').length <= 40);
  });

  journey('says when a list of attempts is cut short', async (page) => {
    await open(page, '#/host?host=10.0.9.9');
    const tried = panelNamed(page, 'Tried by it');
    assert.deepEqual(await textsOf(tried.locator('h3')), ['1,200 failed attempts on 1,200 hosts']);
    assert.deepEqual(await textsOf(tried.locator('.note')), [
      'Of 1,200 hosts, the table has the 1,000 heaviest of each outcome.',
    ]);
  });

  journey('marks what rests on an unknown outcome', async (page) => {
    await open(page, '#/trace?src=10.0.0.1');
    assert.match(await page.locator('.caveat').innerText(), /Outcome unknown\s+For 1 of them/);
    await open(page, '#/trace?src=10.0.0.1&dst=10.0.3.1');
    assert.deepEqual(await textsOf(page.locator('.badge')), ['Outcome unknown']);
    await open(page, '#/host?host=10.0.3.1');
    assert.deepEqual(await textsOf(panelNamed(page, 'Services it offers').locator('.outcome')), [
      'unknown',
    ]);
  });
}
