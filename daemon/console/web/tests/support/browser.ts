import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { it } from 'node:test';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const WAIT_MS = 15_000;

let browser: Promise<Browser> | undefined;

function findChromium(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const path = folders
    .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
    .find(existsSync);
  if (!path) throw new Error('chromium is not on PATH.');
  return path;
}

export async function closeBrowser(): Promise<void> {
  await (await browser)?.close();
}

/** A test in a fresh tab. It fails on any console error but `expected`, and on foreign requests. */
export function journey(
  name: string,
  walk: (page: Page) => Promise<void>,
  expected?: RegExp,
): void {
  it(name, async () => {
    browser ??= chromium.launch({ executablePath: findChromium(), args: FLAGS });
    const page = await (
      await browser
    ).newPage({
      viewport: { width: 1360, height: 900 },
      locale: 'en-US',
      timezoneId: 'Asia/Tokyo',
    });
    page.setDefaultTimeout(WAIT_MS);
    const problems: string[] = [];
    page.on('pageerror', (error) => problems.push(error.message));
    // Chromium reports violations of the security policy here too.
    page.on('console', (message) => {
      const isProblem = message.type() === 'error' || message.type() === 'warning';
      if (isProblem && !expected?.test(message.text())) problems.push(message.text());
    });
    page.on('request', (request) => {
      if (!/^(blob:)?http:\/\/127\.0\.0\.1:|^data:/.test(request.url()))
        problems.push(`asked for ${request.url()}`);
    });
    try {
      await walk(page);
      assert.deepEqual(problems, []);
    } finally {
      await page.unrouteAll({ behavior: 'ignoreErrors' });
      await page.close();
    }
  });
}

/** Gathers the API requests of the page from now on, as "edges?limit=10". */
export function requestsOf(page: Page): string[] {
  const asked: string[] = [];
  page.on('request', (request) => {
    const [, target] = request.url().split('/v1/');
    if (target) asked.push(target);
  });
  return asked;
}

export function routeOf(target: string): string {
  return target.split('?')[0] ?? '';
}

export function panelNamed(page: Page, title: string): Locator {
  return page.getByRole('region', { name: title, exact: true });
}

/** The texts of the matches, once there is one. */
export async function textsOf(locator: Locator): Promise<string[]> {
  await locator.first().waitFor();
  return locator.allTextContents();
}

/** The texts of the cells of a panel's table, row by row. */
export async function rowsOf(panel: Locator): Promise<string[][]> {
  const rows = panel.locator('tbody tr');
  await rows.first().waitFor();
  return rows.evaluateAll((all) =>
    all.map((row) => Array.from(row.children, (cell) => cell.textContent ?? '')),
  );
}

export async function settled(page: Page): Promise<void> {
  await page.waitForFunction(
    () => document.querySelector('.panel') && !document.querySelector('[aria-busy=true]'),
  );
}

/** Loads the page anew, even if only the hash differs. */
export async function visit(page: Page, url: string): Promise<void> {
  await page.goto('about:blank');
  await page.goto(url);
  await settled(page);
}

/** Does something that leads to another view or question, and waits for its answers. */
export async function navigate(page: Page, action: () => Promise<unknown>): Promise<void> {
  const before = await page.locator('.scope').elementHandle();
  await action();
  await page.waitForFunction((bar) => !bar?.isConnected, before);
  await settled(page);
}

/** Gives the panel's first curl command to a shell, as a user would. */
export async function runCurl(panel: Locator, env: Record<string, string> = {}): Promise<unknown> {
  await panel.getByRole('button', { name: 'curl' }).click();
  const [command = ''] = (await panel.locator('pre').innerText()).split('\n');
  return JSON.parse(
    execSync(command, { env: { ...process.env, no_proxy: '*', ...env } }).toString(),
  );
}

export async function exported(page: Page, format: string): Promise<string> {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: format }).click(),
  ]);
  return readFileSync(await download.path(), 'utf8');
}
