// The hosts that a trace reaches, and their paths.
import type { Ask } from '../../api/ask';
import { ANSWERED } from '../../api/outcomes';
import type { Hop, List, ReachedHost } from '../../api/types';
import type { Page } from '../../page';
import { askPath, askReached, departureOf, mapInTurns, MAX_REACHED } from './paths';
import { endsOf, type TraceQuestion } from './question';

export const MAX_ASKED_PATHS = 30;

/** Without a path until that has been asked for. */
export type TracedHost = ReachedHost & { path?: Hop[] };

export interface Radius extends List<TracedHost> {
  /** The farthest hosts, where the list has no room for them. */
  beyond: TracedHost[];
  /** How many hosts are one hop away. */
  direct: number;
  /** How many are reached only if connections of unknown outcome were answered. */
  unconfirmed: number;
}

/**
 * Where one hop gets there at the best time, that hop is the path, and costs no question. A hop
 * that may be a failed attempt must be asked about.
 */
function withDirectPaths(
  question: TraceQuestion,
  reached: ReachedHost[],
  neighbours: ReachedHost[],
): TracedHost[] {
  if (question.follows !== 'connected') return reached;
  const directTimes = new Map(neighbours.map(({ host, time }) => [host, time]));
  return reached.map((each) => {
    const { host, time } = each;
    if (time === undefined || directTimes.get(host) !== time) return each;
    const [src, dst] = endsOf(question, host);
    return { ...each, path: [{ src, dst, time, failed: false }] };
  });
}

/** The list of reached hosts does not say through whom, so each path is a question of its own. */
export async function withPaths(
  page: Page,
  ask: Ask,
  question: TraceQuestion,
  hosts: TracedHost[],
  most: number,
): Promise<TracedHost[]> {
  // The list is nearest first, and the long chains are at its end.
  const chosen = new Set(hosts.filter(({ path }) => !path).slice(-most));
  return mapInTurns(hosts, async (each) => {
    if (!chosen.has(each)) return each;
    const { path } = await askPath(page, ask, question, each.host, departureOf(question, each));
    return path.length > 0 ? { ...each, path } : each;
  });
}

export async function askRadius(page: Page, ask: Ask, question: TraceQuestion): Promise<Radius> {
  const reached = await askReached(page, ask, question, { limit: MAX_REACHED });
  const { items, total } = reached;
  if (total === 0) return { ...reached, beyond: [], direct: 0, unconfirmed: 0 };
  const offset = Math.max(MAX_REACHED, total - MAX_ASKED_PATHS);
  const [neighbours, answered, farthest] = await Promise.all([
    askReached(page, ask, question, { max_hops: 1, limit: MAX_REACHED }),
    question.follows === 'connected'
      ? askReached(page, ask, question, { ...ANSWERED, limit: 0 })
      : reached,
    total > offset ? askReached(page, ask, question, { offset, limit: MAX_ASKED_PATHS }) : null,
  ]);
  const known = [...withDirectPaths(question, items, neighbours.items), ...(farthest?.items ?? [])];
  const hosts = await withPaths(page, ask, question, known, MAX_ASKED_PATHS);
  return {
    ...reached,
    items: hosts.slice(0, items.length),
    beyond: hosts.slice(items.length),
    direct: Math.min(total, neighbours.total),
    unconfirmed: total - answered.total,
  };
}
