import assert from 'node:assert/strict';
import { it } from 'node:test';
import { networkFinder, subnetOf } from '../src/api/networks';
import type { About, Edge, Network } from '../src/api/types';
import { type Directory, groupHosts } from '../src/views/map/groups';
import { labelOf, leftCount, openAtFirst, pictureOf } from '../src/views/map/model';

const LAPTOP = '192.168.1.2';
const NOTHING: About = {
  name: null,
  name_source: null,
  network: 'internet',
  mac: null,
  vendor: null,
  asn: null,
  organization: null,
  country: null,
};
const LOCAL = { network: 'local' };

const edge = (src: string, dst: string, bytes = 1): Edge => ({
  src,
  dst,
  bytes,
  packets: 1,
  connections: 1,
});

function directoryOf(facts: Record<string, Partial<About>>, networks: Network[] = []): Directory {
  const all = Object.entries({ [LAPTOP]: LOCAL, ...facts });
  return {
    networkOf: networkFinder(networks),
    about: new Map(all.map(([host, known]) => [host, { ...NOTHING, ...known }])),
  };
}

/** The groups, when the laptop calls each of these hosts. */
function groupsOf(facts: Record<string, Partial<About>>, networks: Network[] = []): string[] {
  const edges = Object.keys(facts).map((host) => edge(LAPTOP, host));
  return groupHosts(edges, directoryOf(facts, networks)).map(
    ({ key, hosts }) => `${key} ${hosts.length}`,
  );
}

export function mapChecks(): void {
  it('names the subnet around an address', () => {
    const hosts = ['10.1.2.3', 'fe80::1', 'fd00:0:1:2::3', 'fd00:1::', '::1', 'a:b'];
    assert.deepEqual(
      hosts.map((host) => subnetOf(host, false)),
      ['10.1.2.0/24', 'fe80::/64', 'fd00:0:1:2::/64', 'fd00:1::/64', '::/64', null],
    );
    assert.equal(subnetOf('10.1.2.3', true), '10.1.0.0/16');
    assert.equal(subnetOf('fd00:0:1:2::3', true), 'fd00:0:1::/48');
  });

  it('groups the Internet by organisation, or else by registrable domain', () => {
    const groups = groupsOf({
      '203.0.113.1': { name: 'www.one.co.uk' },
      '203.0.113.2': { name: 'a.b.one.co.uk' },
      '203.0.113.3': { name: 'two.co.uk' },
      '203.0.113.4': { name: 'shop.three.com.au' },
      '203.0.113.5': { name: 'cdn.one.co.uk', organization: 'Example, Inc.' },
      '203.0.113.6': { name: 'router' },
      '203.0.113.7': { name: 'one.co.uk/forged' },
      '203.0.113.8': {},
    });
    assert.deepEqual(groups, [
      '192.168.1.0/24 1',
      'internet 3',
      'domain:one.co.uk 2',
      'domain:two.co.uk 1',
      'domain:three.com.au 1',
      'org:Example%2C Inc. 1',
    ]);
  });

  it('puts the networks of the settings first, and keeps names from joining them', () => {
    const networks = [
      { name: 'partners', prefixes: ['203.0.113.1'] },
      { name: 'local', prefixes: ['192.168.0.0/16', '198.51.100.0/24'] },
    ];
    const facts = {
      '203.0.113.1': { network: 'partners', name: 'a.example.com' },
      '203.0.113.2': { organization: 'partners' },
      '198.51.100.1': LOCAL,
    };
    assert.deepEqual(groupsOf(facts, networks), [
      'partners 1',
      '192.168.1.0/24 1',
      '198.51.100.0/24 1',
      'org:partners 1',
    ]);
  });

  it('puts a subnet’s broadcasts with multicast, but not a host that ends in 255', () => {
    const facts = { '192.168.1.255': LOCAL, '10.1.0.255': LOCAL, '203.0.113.255': {} };
    const edges = [
      ...Object.keys(facts).map((host) => edge(LAPTOP, host)),
      edge('10.1.0.255', LAPTOP),
    ];
    assert.deepEqual(
      groupHosts(edges, directoryOf(facts)).map(({ key, hosts }) => `${key} ${hosts.join()}`),
      [
        `192.168.1.0/24 ${LAPTOP}`,
        '10.1.0.0/24 10.1.0.255',
        'internet 203.0.113.255',
        'multicast 192.168.1.255',
      ],
    );
  });

  it('widens the subnets when there are very many', () => {
    const facts = Array.from({ length: 40 }, (_, i) => [`10.1.${i}.1`, LOCAL] as const);
    assert.deepEqual(groupsOf(Object.fromEntries(facts)), ['192.168.0.0/16 1', '10.1.0.0/16 40']);
  });

  it('keeps hundreds of peers readable and loses no byte, and shows a light group that is opened', () => {
    const peers = Array.from({ length: 600 }, (_, i) => `198.18.${i >> 8}.${i & 255}`);
    const edges = peers.map((peer, i) => edge(LAPTOP, peer, 1000 - i));
    const directory = directoryOf(
      Object.fromEntries(peers.map((peer, i) => [peer, { name: `www.site${i >> 1}.com` }])),
    );
    const groups = groupHosts(edges, directory);
    const { nodes, links } = pictureOf(edges, groups, openAtFirst(groups));
    const labels = nodes.map((node) => labelOf(node, directory).join(', '));
    assert.deepEqual(
      [labels.length, leftCount(nodes), labels[0], labels[1], labels.at(-1)],
      [18, 1, LAPTOP, 'site0.com, 2 hosts', '284 more groups, 568 hosts'],
    );
    const sum = (all: { bytes: number }[]): number => all.reduce((n, { bytes }) => n + bytes, 0);
    assert.equal(sum(links), sum(edges));
    const opened = pictureOf(edges, groups, new Set(['domain:site299.com']));
    assert.ok(opened.nodes.some(({ host }) => host === peers.at(-1)));
  });

  it('keeps the picture of a large graph small', () => {
    const hostOf = (i: number): string => `10.${i % 97}.0.${i % 7}`;
    const edges = Array.from({ length: 2000 }, (_, i) => edge(hostOf(i), hostOf(i * i), 9000 - i));
    edges.push(edge(LAPTOP, hostOf(0)));
    const directory = directoryOf(Object.fromEntries(edges.map(({ src }) => [src, LOCAL])));
    const groups = groupHosts(edges, directory);
    const { nodes, links, allLinks } = pictureOf(edges, groups, new Set(['192.168.0.0/16']));
    assert.ok(nodes.length <= 48 && links.length <= 80 && allLinks.length > 80);
    assert.ok(nodes.some(({ host }) => host === LAPTOP));
  });

  it('lets no name on the map pass for an address', () => {
    const edges = [edge(LAPTOP, LAPTOP)];
    const directory = directoryOf({ [LAPTOP]: { ...LOCAL, name: '192.168.1.1' } });
    const groups = groupHosts(edges, directory);
    const { nodes } = pictureOf(edges, groups, openAtFirst(groups));
    assert.deepEqual(
      nodes.map((node) => labelOf(node, directory)),
      [['“192.168.1.1”', LAPTOP]],
    );
  });
}
