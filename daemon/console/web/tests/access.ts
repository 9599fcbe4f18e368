import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, request, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Page } from 'playwright-core';
import type { Overview } from '../src/api/types';
import { exported, journey, panelNamed, runCurl, settled, textsOf } from './support/browser';
import { officeCapture, tempFile, useDaemon } from './support/daemon';

const TOKEN = 'console-test-token-0123456789abcdef';
const PREFIX = '/tools/hostgraph/';
const REFUSAL = /status of 401/;

async function enterToken(page: Page, token: string): Promise<void> {
  await page.getByLabel('Token', { exact: true }).fill(token);
  await page.keyboard.press('Enter');
}

async function startProxy(upstream: string): Promise<Server> {
  const proxy = createServer((incoming, outgoing) => {
    const { url = '', method, headers } = incoming;
    if (!url.startsWith(PREFIX)) return void outgoing.writeHead(404).end();
    const forwarded = request(
      upstream + url.slice(PREFIX.length),
      { method, headers },
      (answer) => {
        answer.pipe(outgoing.writeHead(answer.statusCode ?? 502, answer.headers));
      },
    );
    incoming.pipe(forwarded.on('error', () => outgoing.destroy()));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  return proxy;
}

export function accessJourneys(): void {
  const daemon = useDaemon(() => [
    tempFile('guarded.pcap', officeCapture()),
    '--set',
    `http.token_file=${tempFile('token', TOKEN)}`,
  ]);

  journey(
    'asks for the token, and keeps it out of URLs and commands',
    async (page) => {
      const response = await page.goto(daemon.url);
      assert.match(response?.headers()['content-security-policy'] ?? '', /default-src 'none'/);
      await enterToken(page, 'wrong');
      assert.deepEqual(await textsOf(page.getByRole('alert')), ['That token was refused.']);
      await enterToken(page, TOKEN);
      await settled(page);
      await page.reload();
      await settled(page);
      const answer = await runCurl(panelNamed(page, 'Top hosts'), { HOSTGRAPH_TOKEN: TOKEN });
      assert.equal((answer as Overview).hosts.total, 146);
      assert.match(await exported(page, 'CSV'), /203\.0\.113\.66/);
      const lasting = await page.evaluate(() => JSON.stringify(localStorage) + document.cookie);
      assert.ok(![page.url(), await page.content(), lasting].some((text) => text.includes(TOKEN)));
    },
    REFUSAL,
  );

  journey(
    'works under a path prefix',
    async (page) => {
      const proxy = await startProxy(daemon.url);
      try {
        await page.goto(
          `http://127.0.0.1:${(proxy.address() as AddressInfo).port}${PREFIX}#/trace?src=10.1.0.23&dst=10.3.0.10`,
        );
        await enterToken(page, TOKEN);
        assert.equal((await textsOf(page.locator('.steps li'))).length, 3);
      } finally {
        proxy.close();
        proxy.closeAllConnections();
      }
    },
    REFUSAL,
  );
}
