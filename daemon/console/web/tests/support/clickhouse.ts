import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { type Daemon, eventually, freePort, tempFile, tempPath } from './daemon';

/** An empty server of its own, on the loopback interface. */
export async function startClickHouse(): Promise<Daemon> {
  const [httpPort, tcpPort] = await Promise.all([freePort(), freePort()]);
  const data = tempPath('clickhouse');
  mkdirSync(data);
  const settings = tempFile(
    'clickhouse.xml',
    `<yandex>
      <logger><console>1</console></logger>
      <listen_host>127.0.0.1</listen_host>
      <http_port>${httpPort}</http_port>
      <tcp_port>${tcpPort}</tcp_port>
      <path>${data}/</path>
      <mark_cache_size>5368709120</mark_cache_size>
      <users><default>
        <password/><networks><ip>127.0.0.1</ip></networks>
        <profile>default</profile><quota>default</quota>
      </default></users>
      <profiles><default/></profiles>
      <quotas><default/></quotas>
    </yandex>`,
  );
  const child = spawn('clickhouse-server', [`--config-file=${settings}`], {
    cwd: data,
    stdio: 'ignore',
    // Debian installs it where only root's PATH looks.
    env: { ...process.env, PATH: `${process.env.PATH ?? ''}:/usr/sbin` },
  });
  await once(child, 'spawn');
  const kill = (): void => void child.kill('SIGKILL');
  process.once('exit', kill);
  const closed = once(child, 'close');
  const stop = async (): Promise<void> => {
    kill();
    await closed;
    process.off('exit', kill);
  };
  const url = `http://127.0.0.1:${httpPort}/`;
  try {
    await eventually('ClickHouse', () =>
      fetch(`${url}ping`).then(
        ({ ok }) => ok,
        () => false,
      ),
    );
  } catch (error) {
    await stop();
    throw error;
  }
  return { url, stop };
}
