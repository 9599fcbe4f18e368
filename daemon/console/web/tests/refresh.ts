import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { journey, panelNamed, textsOf } from './support/browser';
import { type Daemon, officeCapture, startDaemon, tempPath } from './support/daemon';

export function refreshJourneys(): void {
  journey(
    'follows the traffic, and says when the daemon is gone',
    async (page) => {
      const capture = officeCapture();
      const [early, late] = [Math.floor(capture.length * 0.15), Math.floor(capture.length * 0.9)];
      const path = tempPath('growing.pcap');
      execFileSync('mkfifo', [path]);
      // Opening a pipe blocks until it has a reader, and only another process can be ended then.
      const feeder = spawn('tee', [path], { stdio: ['pipe', 'ignore', 'inherit'] });
      let daemon: Daemon | undefined;
      try {
        feeder.stdin.write(capture.subarray(0, early));
        daemon = await startDaemon([path]);
        await page.goto(daemon.url);
        const events = panelNamed(page, 'Recent events');
        assert.deepEqual(await textsOf(events.locator('.empty strong')), ['No watch has fired']);
        feeder.stdin.write(capture.subarray(early, late));
        await events.getByText('ssh_hop_chain').waitFor();
        assert.match(await page.locator('.state').innerText(), /^Reading/);
        feeder.stdin.end(capture.subarray(late));
        await page.getByText('Replay · 2024-05-06 09:59:01 UTC').waitFor();
        await panelNamed(page, 'Traffic').getByText('82,788').waitFor();
      } finally {
        feeder.stdin.destroy();
        feeder.kill();
        await daemon?.stop();
      }
      await page.keyboard.press('r');
      assert.match(
        await panelNamed(page, 'Traffic').getByRole('alert').innerText(),
        /does not answer/,
      );
    },
    /ERR_CONNECTION|ERR_EMPTY_RESPONSE/,
  );
}
