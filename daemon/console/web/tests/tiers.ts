import assert from 'node:assert/strict';
import {
  exported,
  journey,
  navigate,
  panelNamed,
  rowsOf,
  settled,
  textsOf,
} from './support/browser';
import { officeCapture, tempFile, tempPath, useDaemon } from './support/daemon';

export function tierJourneys(): void {
  const settings = [
    'window=20m',
    `history.dir=${tempPath('history')}`,
    'first_contact.networks=databases',
  ];
  const daemon = useDaemon(() => [
    tempFile('kept.pcap', officeCapture()),
    ...settings.flatMap((setting) => ['--set', setting]),
  ]);

  journey('marks an incomplete answer, and finds the rest in history', async (page) => {
    await page.goto(`${daemon.url}#/overview?from=2024-05-06T09:00:00Z&tier=window`);
    const topHosts = panelNamed(page, 'Top hosts');
    assert.match((await textsOf(topHosts.locator('.caveat'))).join(), /Incomplete.*has let go/);
    assert.deepEqual(await page.locator('#scope-tier option').allTextContents(), [
      'Automatic',
      'Window',
      'History',
    ]);
    await exported(page, 'CSV');
    assert.deepEqual(await textsOf(panelNamed(page, 'Export').locator('.badge')), ['Incomplete']);
    assert.match(await panelNamed(page, 'Export').locator('.caveat').innerText(), /has let go/);
    await navigate(page, () => topHosts.getByRole('link', { name: 'Switch to history' }).click());
    assert.equal((await textsOf(topHosts.locator('.host')))[0], '10.2.0.30');
    assert.equal(await page.locator('.caveat, .failure').count(), 0);
  });

  journey('lists first contacts, and marks the estimates of the summary', async (page) => {
    await page.goto(`${daemon.url}#/host?host=10.3.0.10&service=tcp`);
    await settled(page);
    const contacts = await rowsOf(panelNamed(page, 'First contacts'));
    const serviceOf = (pair: string): string | undefined =>
      contacts.find(([first]) => first === pair)?.[1];
    assert.match(serviceOf('10.2.0.30→10.3.0.10') ?? '', /^tcp\/5432\s*answered$/);
    assert.match(serviceOf('10.1.0.23→10.3.0.10') ?? '', /^tcp\/5432\s*unanswered$/);
    await navigate(page, () => page.locator('#scope-tier').selectOption('summary'));
    assert.deepEqual(await textsOf(page.locator('.badge')), ['Estimated']);
    await navigate(page, () =>
      page.goto(`${daemon.url}#/trace?src=10.1.0.23&dst=10.3.0.10&tier=summary`),
    );
    assert.deepEqual(await textsOf(page.locator('.verdict')), [
      '10.1.0.23 could have reached 10.3.0.10',
    ]);
    await navigate(page, () => page.getByRole('link', { name: 'Overview' }).click());
    assert.equal(await page.locator('#scope-tier').inputValue(), 'auto');
    assert.equal(await page.locator('.failure').count(), 0);
  });
}
