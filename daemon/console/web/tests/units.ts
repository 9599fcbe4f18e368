import assert from 'node:assert/strict';
import { it } from 'node:test';
import { blockOf, networkFinder } from '../src/api/networks';
import type { Edge } from '../src/api/types';
import { formatBytes } from '../src/ui/format';
import { completeTime } from '../src/ui/typed_time';
import { groupHosts, pictureOf } from '../src/views/map/model';

export function unitChecks(): void {
  it('finds a network by its longest prefix', () => {
    const networkOf = networkFinder([
      { name: 'wide', prefixes: ['10.0.0.0/8', '2001:db8::/32'] },
      { name: 'narrow', prefixes: ['10.1.0.0/16', '2001:db8:0:1::/64'] },
    ]);
    const hosts = [
      '10.1.2.3',
      '10.2.0.1',
      '2001:db8:0:1::5',
      '2001:db8::5',
      '11.0.0.1',
      '10.1.0.999',
      'cafe',
    ];
    assert.deepEqual(
      hosts.map((host) => networkOf(host)?.name ?? ''),
      ['narrow', 'wide', 'narrow', 'wide', '', '', ''],
    );
  });

  it('names the block around an address', () => {
    assert.equal(blockOf('198.51.100.7', false), '198.51.0.0/16');
    assert.equal(blockOf('198.51.100.7', true), '198.0.0.0/8');
    assert.equal(blockOf('2001:db8::1', false), '2001:db8::/32');
    assert.equal(blockOf('a:b', false), null);
  });

  it('rounds sizes into the right unit', () => {
    assert.deepEqual([0, 999, 999_999, 24_983_893].map(formatBytes), [
      '0 B',
      '999 B',
      '1 MB',
      '25 MB',
    ]);
  });

  it('completes typed times', () => {
    const typed = ['9:14', '2023-01-02 03:04:05', '-15m', '2023-01-02T03:04:05+02:00'];
    assert.deepEqual(
      typed.map((text) => completeTime(text, '2024-05-06T09:59:01Z')),
      ['2024-05-06T09:14:00Z', '2023-01-02T03:04:05Z', '-15m', '2023-01-02T03:04:05+02:00'],
    );
  });

  it('keeps the map of a large graph small, and still shows a light group that is opened', () => {
    const edges = Array.from(
      { length: 2000 },
      (_, i): Edge => ({
        src: `${1 + (i % 199)}.0.0.1`,
        dst: `${1 + (i % 97)}.0.1.${i % 7}`,
        bytes: 10_000 - i,
        packets: 1,
        connections: 1,
      }),
    );
    edges.push({ src: '250.0.0.1', dst: '251.0.0.1', bytes: 1, packets: 1, connections: 1 });
    const groups = groupHosts(edges, networkFinder([]));
    const closed = pictureOf(edges, groups, new Set());
    assert.ok(closed.nodes.length <= 48 && closed.links.length <= 80);
    assert.ok(!closed.nodes.some(({ group }) => group.name === '250.0.0.0/8'));
    assert.ok(
      pictureOf(edges, groups, new Set(['250.0.0.0/8'])).nodes.some(
        ({ host }) => host === '250.0.0.1',
      ),
    );
  });
}
