// Folds the heaviest edges into a picture small enough to read.
import { blockOf, type NetworkFinder } from '../../api/networks';
import type { Edge } from '../../api/types';
import { toneOf } from '../../ui/theme';

const MAX_NODES = 48;
const MAX_LINKS = 80;
const MAX_OPEN_HOSTS = 20;
const MAX_NARROW_BLOCKS = 24;

export interface Group {
  name: string;
  tone: string;
  /** Heaviest first. */
  hosts: string[];
  bytes: number;
}

/** One host, or the hosts of a group that are not drawn on their own. */
export interface MapNode {
  id: string;
  group: Group;
  host?: string;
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
  totalLinks: number;
}

const heaviestFirst = (a: { bytes: number }, b: { bytes: number }): number => b.bytes - a.bytes;

/** By named network, and otherwise by address block. */
export function groupHosts(edges: Edge[], networkOf: NetworkFinder): Group[] {
  const weights = new Map<string, number>();
  for (const { src, dst, bytes } of edges) {
    for (const host of new Set([src, dst])) weights.set(host, (weights.get(host) ?? 0) + bytes);
  }
  const hosts = [...weights]
    .map(([host, bytes]) => ({ host, bytes, network: networkOf(host) }))
    .sort(heaviestFirst);
  const wide =
    new Set(hosts.filter(({ network }) => !network).map(({ host }) => blockOf(host, false))).size >
    MAX_NARROW_BLOCKS;
  // Grey sets blocks apart from named networks. With none of those, colour is free to use.
  const hasNamed = hosts.some(({ network }) => network);
  const groups = new Map<string, Group>();
  for (const { host, bytes, network } of hosts) {
    const name = network?.name ?? blockOf(host, wide) ?? 'named hosts';
    const tone = toneOf(hasNamed ? network : { name, index: groups.size });
    const group = groups.get(name) ?? { name, tone, hosts: [], bytes: 0 };
    group.hosts.push(host);
    group.bytes += bytes;
    groups.set(name, group);
  }
  return [...groups.values()].sort(heaviestFirst);
}

function nodesByHost(groups: Group[], open: ReadonlySet<string>): Map<string, MapNode> {
  const nodes = new Map<string, MapNode>();
  groups.forEach((group, g) => {
    const alone = open.has(group.name) ? MAX_OPEN_HOSTS : 0;
    const rest: MapNode = { id: `g${g}`, group, size: group.hosts.length - alone, bytes: 0 };
    group.hosts.forEach((host, h) =>
      nodes.set(host, h < alone ? { id: `g${g}h${h}`, group, host, size: 1, bytes: 0 } : rest),
    );
  });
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

export function pictureOf(edges: Edge[], groups: Group[], open: ReadonlySet<string>): Picture {
  const byHost = nodesByHost(groups, open);
  const candidates = [...new Set(byHost.values())];
  const merged = mergeEdges(edges, byHost);
  // Each opened host's heaviest link goes first, or opening a light group would show nothing.
  const opened = candidates.filter(({ host }) => host !== undefined);
  const anchors = opened.flatMap(
    (node) => merged.find(({ source, target }) => source === node || target === node) ?? [],
  );
  const drawn = new Set<MapNode>();
  const links: MapLink[] = [];
  for (const link of new Set([...anchors, ...merged])) {
    if (links.length === MAX_LINKS) break;
    if (new Set([...drawn, link.source, link.target]).size > MAX_NODES) continue;
    drawn.add(link.source).add(link.target);
    links.push(link);
  }
  return {
    nodes: candidates.filter((node) => drawn.has(node)),
    links: links.sort(heaviestFirst),
    totalLinks: merged.length,
  };
}

export function labelOf({ host, group, size }: MapNode): string {
  return host ?? `${group.name} (${size < group.hosts.length ? `${size} more` : size})`;
}
