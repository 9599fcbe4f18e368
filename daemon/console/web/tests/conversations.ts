import assert from 'node:assert/strict';
import type { Locator, Page } from 'playwright-core';
import { journey, navigate, panelNamed, rowsOf, settled, textsOf, visit } from './support/browser';
import { tempFile, useDaemon } from './support/daemon';
import { homeCapture, LAPTOP, NAS, NEWS, OUTSIDER, PEERS } from './support/home_capture';

/** Each row as "client server service". */
async function conversationsIn(panel: Locator): Promise<string[]> {
  await panel.locator('tbody tr').first().waitFor();
  return panel
    .locator('tbody tr')
    .evaluateAll((rows) =>
      rows.map((row) =>
        Array.from(row.querySelectorAll('.host, .service'), (cell) => cell.textContent).join(' '),
      ),
    );
}

export function conversationJourneys(): void {
  const daemon = useDaemon(() => [
    tempFile('home.pcap', homeCapture()),
    '--set',
    'names.learn=false',
  ]);
  const open = (page: Page, hash: string): Promise<void> => visit(page, daemon.url + hash);
  const list = (page: Page): Locator => panelNamed(page, 'Conversations');

  journey(
    'parts the overview into local and Internet, and leads to the conversations',
    async (page) => {
      await open(page, '#/overview');
      const zones = await rowsOf(panelNamed(page, 'Local and Internet'));
      assert.deepEqual(zones.slice(2), [
        ['In from the Internetssh, smb', '2', '1.08 kB'],
        ['Multicastssdp', '1', '100 B'],
      ]);
      const connections = zones.reduce((sum, [, count]) => sum + Number(count), 0);
      assert.equal(
        (await textsOf(panelNamed(page, 'Traffic').locator('dd')))[2],
        String(connections),
      );
      await navigate(page, () => page.getByRole('link', { name: 'In from the Internet' }).click());
      assert.deepEqual(await conversationsIn(list(page)), [
        `${OUTSIDER} ${NAS} tcp/22`,
        `${OUTSIDER} ${NAS} tcp/445`,
      ]);
    },
  );

  journey('names the services in use, and leads to their conversations', async (page) => {
    await open(page, '#/overview');
    const services = panelNamed(page, 'Services');
    assert.deepEqual((await rowsOf(services))[1]?.slice(0, 4), ['tcp/22ssh', '3', '2', '4']);
    await navigate(page, () => services.getByRole('link', { name: 'tcp/22' }).click());
    assert.equal((await conversationsIn(list(page))).length, 3);
  });

  journey('sorts and filters conversations, and keeps that in the URL', async (page) => {
    await open(page, '#/conversations');
    assert.equal((await conversationsIn(list(page)))[0], `${LAPTOP} ${NEWS} tcp/443`);
    await page.getByLabel('Server').fill('internet,!192.0.2.3');
    await navigate(page, () => page.keyboard.press('Enter'));
    await page.locator('#scope-service').fill('ssh,tcp/5900-5903,!5901');
    await navigate(page, () => page.keyboard.press('Enter'));
    await navigate(page, () => page.getByLabel('Order').selectOption('first_seen'));
    await page.reload();
    assert.deepEqual(await conversationsIn(list(page)), [
      `${LAPTOP} 192.0.2.1 tcp/5900`,
      `${LAPTOP} 192.0.2.4 tcp/5903`,
    ]);
  });

  journey('keeps the replies of connected conversations', async (page) => {
    await open(page, '#/conversations?client=internet&connected=true');
    assert.deepEqual(
      (await rowsOf(list(page))).map((row) => row.slice(3, 8)),
      [['1 answered', '09:06:40', '09:06:40', '80 B', '920 B']],
    );
  });

  journey('turns pages, and starts again when the question changes', async (page) => {
    await open(page, '#/conversations?server=192.0.2.0/24');
    await list(page).getByRole('button', { name: 'Next' }).click();
    await list(page).getByText('26–30 of 30').waitFor();
    assert.equal(await page.evaluate(() => document.activeElement?.textContent), 'Next');
    await page.reload();
    assert.deepEqual(
      await textsOf(list(page).locator('td:nth-child(2) .host')),
      PEERS.slice(0, 5).reverse(),
    );
    await navigate(page, () => page.getByLabel('Order').selectOption('sent'));
    await list(page).getByText('1–25 of 30').waitFor();
    await open(page, '#/overview?hosts_page=99');
    await panelNamed(page, 'Top hosts').getByText('31–39 of 39').waitFor();
  });

  journey('shows one conversation, without the one that its server began', async (page) => {
    await open(page, `#/conversations?client=${LAPTOP}&service=ssh&outcome=refused`);
    await navigate(page, () => list(page).getByRole('link', { name: 'Open' }).click());
    const traffic = panelNamed(page, 'Traffic');
    assert.match(
      await traffic.innerText(),
      /client\s+120 B 3 packets\s+Received\s+1.04 kB 3 packets\s+Connections, answered\s+1\s+Connections, refused\s+1/,
    );
    // At 09:00:40 the server logged in to the client.
    await open(
      page,
      `#/conversation?client=${LAPTOP}&server=${NAS}&via=tcp/22&from=09:00:30&to=09:00:50`,
    );
    const plot = traffic.locator('.u-over');
    const width = (await plot.boundingBox())?.width ?? 0;
    for (const [second, received] of [
      [0, '1 kB'],
      [10, '0 B'],
    ] as const) {
      await plot.hover({ position: { x: (width * (second + 0.2)) / 20, y: 50 } });
      await traffic
        .locator('.legend')
        .getByText(`09:00:${30 + second}`)
        .waitFor();
      assert.equal(await traffic.locator('.key.second').innerText(), `Received ${received}`);
    }
    assert.equal((await conversationsIn(panelNamed(page, 'All between these hosts'))).length, 2);
  });

  journey('offers the filters of a conversation’s packets to copy', async (page) => {
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await open(
      page,
      `#/conversation?client=${LAPTOP}&server=${NAS}&via=tcp/22&from=09:00:30&to=09:00:50`,
    );
    const copied = async (tool: string): Promise<string> => {
      const row = page.getByRole('group', { name: tool });
      await row.getByRole('button').click();
      await row.getByText('Copied').waitFor();
      return page.evaluate(() => navigator.clipboard.readText());
    };
    assert.equal(await copied('tcpdump'), `ip host ${LAPTOP} and ip host ${NAS} and tcp port 22`);
    assert.equal(
      await copied('hostgraph'),
      `hostgraph packets -r FILE --client ${LAPTOP} --server ${NAS} --service tcp/22 --from 2024-05-06T09:00:30Z --to 2024-05-06T09:00:50Z -o packets.pcap`,
    );
    assert.match(
      await copied('Wireshark'),
      /tcp.port == 22 && frame.time_epoch >= 1714986030 && frame.time_epoch < 1714986050$/,
    );
  });

  journey('compares the halves of an unknown capture, and says so', async (page) => {
    await open(page, '#/changes');
    const changes = panelNamed(page, 'Changes');
    assert.match(
      await changes.locator('.compared').innerText(),
      /second half.* 09:05:00 to 09:10:00.* first, 09:00:00 to 09:05:00/,
    );
    assert.deepEqual(await conversationsIn(changes), [
      `${OUTSIDER} ${NAS} tcp/22`,
      `${OUTSIDER} ${NAS} tcp/445`,
    ]);
    await navigate(page, () => changes.getByRole('link', { name: 'Gone: 36' }).click());
    assert.equal((await conversationsIn(changes))[0], `${NAS} ${LAPTOP} tcp/22`);
  });

  journey('compares a range with a baseline, and opens what is gone', async (page) => {
    await open(page, '#/changes?from=09:06&change=gone');
    const changes = panelNamed(page, 'Changes');
    await page.getByLabel('Baseline from').fill('09:00:45');
    await page.getByLabel('Baseline to').fill('09:01');
    await navigate(page, () => page.keyboard.press('Enter'));
    assert.deepEqual(await conversationsIn(changes), [`${NAS} 239.255.255.250 udp/1900`]);
    await navigate(page, () => changes.getByRole('link', { name: 'Open' }).click());
    assert.match(await panelNamed(page, 'Traffic').innerText(), /100 B 1 packet/);
    await navigate(page, () => page.getByRole('link', { name: 'Zoom in on the traffic' }).click());
    assert.match(page.url(), /from=2024-05-06T09:00:50Z&to=2024-05-06T09:00:52Z/);
  });

  journey('calls nothing new where there is no baseline', async (page) => {
    await open(page, '#/changes?from=-24h');
    assert.deepEqual(await textsOf(page.locator('.empty strong')), ['Nothing to compare with']);
    await navigate(page, () => page.getByRole('link', { name: 'Compare the halves' }).click());
    await page.getByRole('link', { name: 'New: 2' }).waitFor();
  });

  journey('folds the filters away on a phone', async (page) => {
    await page.setViewportSize({ width: 360, height: 740 });
    await open(page, '#/conversations');
    assert.ok(await page.locator('#scope-service').isHidden());
    assert.ok(await page.getByLabel('Client').isHidden());
    await page.getByRole('button', { name: 'Filters' }).click();
    await page.locator('#scope-service').fill('smb');
    await page.keyboard.press('Enter');
    await page.getByRole('button', { name: /Filters ?: service smb/ }).waitFor();
    await settled(page);
    assert.deepEqual(await conversationsIn(list(page)), [`${OUTSIDER} ${NAS} tcp/445`]);
  });
}
