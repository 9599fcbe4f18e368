// Folds the heaviest edges into a picture small enough to read.
import { parseAddress } from '../../api/networks';
import type { Edge } from '../../api/types';
import { formatCount, plural } from '../../ui/format';
import { type Directory, type Group, heaviestFirst, isOutside, UNKNOWN_INTERNET } from './groups';

const MAX_NODES = 48;
const MAX_LINKS = 80;
const MAX_OPEN_HOSTS = 20;
const MAX_OWNERS = 16;
const SMALL_LAN = 20;
const FEW_GROUPS = 12;

/** One host, or the hosts of a group that are not drawn on their own. */
export interface MapNode {
  id: string;
  group: Group;
  host?: string;
  /** How many light groups of the Internet it stands for, if several. `group` is the first. */
  folded?: number;
  size: number;
  bytes: number;
}

export interface MapLink {
  source: MapNode;
  target: MapNode;
  bytes: number;
  connections: number;
}

export interface Picture {
  nodes: MapNode[];
  links: MapLink[];
  /** Drawn or not, the heaviest first. */
  allLinks: MapLink[];
}

/** A small LAN shows its hosts. Closed, a lone group would be a single dot. */
export function openAtFirst(groups: Group[]): Set<string> {
  const open = new Set<string>();
  let room = SMALL_LAN;
  for (const group of groups) {
    const { key, zone, hosts } = group;
    const fits = zone === 'local' && hosts.length <= room;
    if (fits) room -= hosts.length;
    // An owner's name says more than the address of its only host.
    const hidesOneHost = hosts.length === 1 && groups.length <= FEW_GROUPS && !hasOwner(group);
    if (fits || hidesOneHost) open.add(key);
  }
  const ours = groups.filter(({ zone }) => zone !== 'multicast');
  if (ours.length === 1) for (const { key } of ours) open.add(key);
  return open;
}

function hasOwner({ zone, key }: Group): boolean {
  return zone === 'internet' && key !== UNKNOWN_INTERNET.key;
}

/** The closed organisations and domains that must share a node, for lack of room. */
function lightOwners(groups: Group[], open: ReadonlySet<string>): Set<Group> {
  const owners = groups.filter(hasOwner);
  const light = owners.slice(MAX_OWNERS).filter(({ key }) => !open.has(key));
  return new Set(light.length > 1 ? light : []);
}

function nodesByHost(groups: Group[], open: ReadonlySet<string>): Map<string, MapNode> {
  const nodes = new Map<string, MapNode>();
  const light = lightOwners(groups, open);
  groups.forEach((group, g) => {
    if (light.has(group)) return;
    const alone = open.has(group.key) ? MAX_OPEN_HOSTS : 0;
    const rest: MapNode = { id: `g${g}`, group, size: group.hosts.length - alone, bytes: 0 };
    group.hosts.forEach((host, h) =>
      nodes.set(host, h < alone ? { id: `g${g}h${h}`, group, host, size: 1, bytes: 0 } : rest),
    );
  });
  const [group] = light;
  if (group) {
    const hosts = [...light].flatMap((each) => each.hosts);
    const shared = { id: 'light', group, folded: light.size, size: hosts.length, bytes: 0 };
    for (const host of hosts) nodes.set(host, shared);
  }
  return nodes;
}

function mergeEdges(edges: Edge[], nodes: Map<string, MapNode>): MapLink[] {
  const links = new Map<string, MapLink>();
  for (const { src, dst, bytes, connections } of edges) {
    const [source, target] = [nodes.get(src), nodes.get(dst)];
    if (!source || !target) continue;
    const key = `${source.id} ${target.id}`;
    const link = links.get(key) ?? { source, target, bytes: 0, connections: 0 };
    link.bytes += bytes;
    link.connections += connections;
    links.set(key, link);
    for (const node of new Set([source, target])) node.bytes += bytes;
  }
  return [...links.values()].sort(heaviestFirst);
}

/** Each node's heaviest link. These are drawn first, or opening a light group would show nothing. */
function anchorsOf(nodes: MapNode[], links: MapLink[]): MapLink[] {
  const heaviest = new Map<MapNode, MapLink>();
  for (const link of links) {
    for (const node of [link.source, link.target])
      if (!heaviest.has(node)) heaviest.set(node, link);
  }
  const opened = nodes.filter(({ host }) => host !== undefined);
  // The closed groups that the traffic mostly goes through must not give way to opened hosts.
  const closed = nodes.filter(({ host }) => host === undefined).sort(heaviestFirst);
  return [...closed.slice(0, FEW_GROUPS), ...opened, ...closed].flatMap(
    (node) => heaviest.get(node) ?? [],
  );
}

export function pictureOf(edges: Edge[], groups: Group[], open: ReadonlySet<string>): Picture {
  const byHost = nodesByHost(groups, open);
  const candidates = [...new Set(byHost.values())];
  const allLinks = mergeEdges(edges, byHost);
  const drawn = new Set<MapNode>();
  const links: MapLink[] = [];
  for (const link of new Set([...anchorsOf(candidates, allLinks), ...allLinks])) {
    if (links.length === MAX_LINKS) break;
    if (new Set([...drawn, link.source, link.target]).size > MAX_NODES) continue;
    drawn.add(link.source).add(link.target);
    links.push(link);
  }
  const isMulticast = ({ group }: MapNode): number => Number(group.zone === 'multicast');
  return {
    nodes: candidates
      .filter((node) => drawn.has(node))
      .sort((a, b) => isMulticast(a) - isMulticast(b)),
    links: links.sort(heaviestFirst),
    allLinks,
  };
}

/** How many of the first nodes stand on the left: the inside, if that makes two fair sides. */
export function leftCount(nodes: MapNode[]): number {
  const inside = nodes.filter(({ group }) => !isOutside(group)).length;
  const isFair = inside > 0 && inside < nodes.length && inside <= MAX_NODES / 2;
  return isFair ? inside : Math.ceil(nodes.length / 2);
}

/** What a node is, and below that its address or its size. */
export function labelOf({ host, group, folded, size }: MapNode, { about }: Directory): string[] {
  if (host !== undefined) {
    const name = about.get(host)?.name;
    if (!name || name === host) return [host];
    return [parseAddress(name) === null ? name : `“${name}”`, host];
  }
  if (folded) return [`${formatCount(folded)} more groups`, plural(size, 'host')];
  return [group.name, plural(size, size < group.hosts.length ? 'more host' : 'host')];
}
