// A host's failed attempts: the connections that were refused or went unanswered.
import { FAILED, REFUSED, UNANSWERED } from '../../api/outcomes';
import { hostSegment, type Query } from '../../api/request';
import type { Direction, EdgeDetail, HostTotals, List, Peer, ServiceTotals } from '../../api/types';
import type { Ask } from '../../ui/panel';

export const PEERS_SEARCHED = 1000;
const MAX_SERVICES = 12;

export interface TriedPeer {
  host: string;
  /** Undefined without such traffic, and 0 if its connections began before the range. */
  refused?: number;
  unanswered?: number;
  firstSeen: string;
}

export interface Attempts {
  host: string;
  /** `out` for those that it made, `in` for those made on it. */
  direction: Direction;
  /** The range, services and tier that were asked about. */
  query: Query;
  connections: number;
  totalPeers: number;
  peers: TriedPeer[];
  /** Whether an outcome had more than PEERS_SEARCHED peers. */
  isCutShort: boolean;
  services: List<ServiceTotals>;
}

export type TriedService = ServiceTotals & { outcome: 'refused' | 'unanswered' };

function mergePeers(lists: Record<TriedService['outcome'], List<Peer>>): TriedPeer[] {
  const merged = new Map<string, TriedPeer>();
  for (const outcome of ['refused', 'unanswered'] as const) {
    for (const { host, connections, first_seen } of lists[outcome].items) {
      const firstSeen = first_seen ?? '';
      const peer = merged.get(host) ?? { host, firstSeen };
      peer[outcome] = connections;
      if (Date.parse(firstSeen) < Date.parse(peer.firstSeen)) peer.firstSeen = firstSeen;
      merged.set(host, peer);
    }
  }
  return [...merged.values()];
}

export async function askFailedTotals(
  ask: Ask,
  host: string,
  direction: Direction,
  query: Query,
): Promise<HostTotals[Direction]> {
  const path = `hosts/${hostSegment(host)}`;
  return (await ask<HostTotals>({ path, query: { ...query, ...FAILED } }))[direction];
}

/** Null if there are none, which costs one request. Otherwise it costs four. */
export async function askAttempts(
  ask: Ask,
  host: string,
  direction: Direction,
  query: Query,
): Promise<Attempts | null> {
  const { connections, peers: totalPeers } = await askFailedTotals(ask, host, direction, query);
  if (!totalPeers) return null;
  const askList = <Item>(what: string, traffic: Query, limit: number): Promise<List<Item>> =>
    ask({
      path: `hosts/${hostSegment(host)}/${what}`,
      query: { ...query, ...traffic, direction, limit },
    });
  const [refused, unanswered, services] = await Promise.all([
    askList<Peer>('peers', REFUSED, PEERS_SEARCHED),
    askList<Peer>('peers', UNANSWERED, PEERS_SEARCHED),
    askList<ServiceTotals>('services', FAILED, MAX_SERVICES),
  ]);
  return {
    host,
    direction,
    query,
    connections,
    totalPeers,
    peers: mergePeers({ refused, unanswered }),
    isCutShort: Math.max(refused.total, unanswered.total) > PEERS_SEARCHED,
    services,
  };
}

/** What one client tried on one server. */
export async function askTriedServices(
  ask: Ask,
  client: string,
  server: string,
  query: Query,
): Promise<TriedService[]> {
  const path = `edges/${hostSegment(client)}/${hostSegment(server)}`;
  const askOutcome = async (outcome: TriedService['outcome']): Promise<TriedService[]> => {
    const edge = await ask<EdgeDetail>({ path, query: { ...query, ...FAILED, outcome } });
    return (edge.services ?? []).map((service) => ({ ...service, outcome }));
  };
  return (await Promise.all([askOutcome('refused'), askOutcome('unanswered')])).flat();
}
