// Sorts the hosts of the map into groups.
import { getDomain } from 'tldts-icann';
import { subnetOf } from '../../api/networks';
import type { About, Edge } from '../../api/types';
import type { Page } from '../../page';
import { toneOf } from '../../ui/theme';

const MAX_NARROW_SUBNETS = 32;
const BUILT_IN = ['local', 'internet', 'multicast'];

/** In the order in which the map shows them. `named` hosts have a name in place of an address. */
const ZONES = ['network', 'local', 'named', 'internet', 'multicast'] as const;
export type Zone = (typeof ZONES)[number];

const ZONE_TONES: Record<Zone, number> = {
  network: 0,
  local: 0,
  internet: 1,
  named: 2,
  multicast: 3,
};

export interface Group {
  /** Stands for it in a link. No name from the traffic can give it another group's. */
  key: string;
  name: string;
  zone: Zone;
  tone: string;
  /** Heaviest first. */
  hosts: string[];
  /** What its hosts sent or received. Traffic between two of them counts once. */
  bytes: number;
}

export type Directory = Pick<Page, 'networkOf' | 'about'>;

type Place = Pick<Group, 'key' | 'name' | 'zone'>;

export const UNKNOWN_INTERNET: Place = {
  key: 'internet',
  name: 'Other Internet',
  zone: 'internet',
};
const MULTICAST: Place = { key: 'multicast', name: 'Multicast', zone: 'multicast' };
const NAMED: Place = { key: 'named hosts', name: 'named hosts', zone: 'named' };

export const heaviestFirst = (a: { bytes: number }, b: { bytes: number }): number =>
  b.bytes - a.bytes;

/** Commas part the keys in a link. */
const ownedPlace = (kind: string, name: string): Place => ({
  key: `${kind}:${name.replace(/[%,]/g, encodeURIComponent)}`,
  name,
  zone: 'internet',
});

function internetPlace({ organization, name }: About): Place {
  if (organization) return ownedPlace('org', organization);
  const domain = name && getDomain(name);
  // The library takes URLs too, and so would cut "a.com/b" down to a.com.
  return domain && name.toLowerCase().endsWith(domain)
    ? ownedPlace('domain', domain)
    : UNKNOWN_INTERNET;
}

/** Settings that only say what is local leave its hosts to their subnets. */
function placeOf(host: string, directory: Directory, isWide: boolean): Place {
  const network = directory.networkOf(host)?.name;
  if (network !== undefined && !BUILT_IN.includes(network))
    return { key: network, name: network, zone: 'network' };
  const subnet = subnetOf(host, isWide);
  if (subnet === null) return NAMED;
  const about = directory.about.get(host);
  if (about?.network === 'local') return { key: subnet, name: subnet, zone: 'local' };
  if (about?.network === 'multicast') return MULTICAST;
  return about ? internetPlace(about) : UNKNOWN_INTERNET;
}

function hostsByWeight(edges: Edge[]): string[] {
  const weights = new Map<string, number>();
  for (const { src, dst, bytes } of edges) {
    for (const host of new Set([src, dst])) weights.set(host, (weights.get(host) ?? 0) + bytes);
  }
  return [...weights].sort(([, a], [, b]) => b - a).map(([host]) => host);
}

/** Traffic shows no netmask. In a subnet wider than /24 such an address may be a host, which sends. */
function isBroadcast(host: string, senders: ReadonlySet<string>): boolean {
  return host.endsWith('.255') && !senders.has(host);
}

function gather(edges: Edge[], directory: Directory, isWide: boolean): Group[] {
  const groups = new Map<string, Group>();
  const groupOf = new Map<string, Group>();
  const senders = new Set(edges.map(({ src }) => src));
  for (const host of hostsByWeight(edges)) {
    const home = placeOf(host, directory, isWide);
    const place = home.zone === 'local' && isBroadcast(host, senders) ? MULTICAST : home;
    const group = groups.get(place.key) ?? {
      ...place,
      tone: toneOf(directory.networkOf(host)),
      hosts: [],
      bytes: 0,
    };
    group.hosts.push(host);
    groups.set(place.key, group);
    groupOf.set(host, group);
  }
  for (const { src, dst, bytes } of edges) {
    for (const group of new Set([groupOf.get(src), groupOf.get(dst)]))
      if (group) group.bytes += bytes;
  }
  return [...groups.values()];
}

/** Zone by zone, the heaviest first. Very many local subnets give way to wider ones. */
export function groupHosts(edges: Edge[], directory: Directory): Group[] {
  const narrow = gather(edges, directory, false);
  const isCrowded = narrow.filter(({ zone }) => zone === 'local').length > MAX_NARROW_SUBNETS;
  const groups = isCrowded ? gather(edges, directory, true) : narrow;
  // Grey sets the rest apart from named networks. With none of those, colour is free to use.
  if (!groups.some(({ zone }) => zone === 'network'))
    for (const group of groups) group.tone = toneOf({ ...group, index: ZONE_TONES[group.zone] });
  return groups.sort(
    (a, b) => ZONES.indexOf(a.zone) - ZONES.indexOf(b.zone) || heaviestFirst(a, b),
  );
}

export function isOutside({ zone }: Pick<Group, 'zone'>): boolean {
  return zone === 'internet' || zone === 'multicast';
}
