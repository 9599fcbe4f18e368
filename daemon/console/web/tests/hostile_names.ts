import assert from 'node:assert/strict';
import { journey, navigate, panelNamed, runCurl, settled, textsOf } from './support/browser';
import { tempFile, useDaemon } from './support/daemon';

const FIRST = '<img src=x onerror=alert(1)>';
const LAST = `it's "$(echo no)" \`echo no\``;
const NAMES = [FIRST, 'a/b', '__proto__', 'x?y#z&w=%41+1', 'büro 🖥', LAST];

/** Each name calls the next, a minute later. */
function edgeList(): string {
  const quoted = NAMES.map((name) => `"${name.replaceAll('"', '""')}"`);
  const rows = quoted
    .slice(1)
    .map((dst, i) => `${quoted[i] ?? ''},${dst},2024-05-06T09:0${i}:00Z,1000`);
  return ['src,dst,time,bytes', ...rows, ''].join('\n');
}

export function hostileNameJourneys(): void {
  const daemon = useDaemon(() => [tempFile('names.csv', edgeList())]);

  journey('keeps them as text in links, pages and curl commands', async (page) => {
    await page.goto(daemon.url);
    const listed = await textsOf(panelNamed(page, 'Top hosts').locator('.host'));
    assert.deepEqual(listed.sort(), [...NAMES].sort());
    for (const name of NAMES) {
      const link = page.getByRole('link', { name, exact: true }).first();
      await navigate(page, () => link.click());
      assert.equal(await page.locator('h1').textContent(), name);
      assert.equal(((await runCurl(panelNamed(page, 'Traffic'))) as { host: string }).host, name);
      assert.equal(await page.locator('img, .failure').count(), 0);
    }
  });

  journey('traces and maps them', async (page) => {
    await page.goto(`${daemon.url}#/trace`);
    await settled(page);
    await page.getByLabel('Host', { exact: true }).fill(FIRST);
    await page.getByLabel('Target').fill(LAST);
    await navigate(page, () => page.keyboard.press('Enter'));
    assert.deepEqual(await page.locator('.card title').allTextContents(), NAMES);
    await navigate(page, () => page.getByRole('link', { name: 'Map' }).click());
    await page.locator('.map canvas').first().waitFor();
    assert.deepEqual(new Set(await textsOf(page.locator('tbody .host'))), new Set(NAMES));
    assert.equal(await page.locator('img, .failure').count(), 0);
  });
}
