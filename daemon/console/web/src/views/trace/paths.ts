import { fitsInPath, hostSegment, type Query } from '../../api/request';
import type {
  EdgeDetail,
  Hop,
  List,
  Reach,
  ReachedHost,
  SensorTraffic,
  ServiceTotals,
} from '../../api/types';
import type { Page } from '../../page';
import type { Ask } from '../../ui/panel';
import { endsOf, searchQuery, type TraceQuestion, trafficQuery } from './question';

export const MAX_REACHED = 2000;
const PARALLEL_REQUESTS = 3;

/** A hop, with what its edge carried from then on. */
export interface Step extends Hop {
  services?: ServiceTotals[];
  bytes?: number;
  sensors?: SensorTraffic[];
}

/** A few at a time, which leaves the daemon a query thread for others. */
export async function mapInTurns<Item, Result>(
  items: Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const queue = items.entries();
  const worker = async (): Promise<void> => {
    for (const [i, item] of queue) results[i] = await work(item);
  };
  await Promise.all(Array.from({ length: PARALLEL_REQUESTS }, worker));
  return results;
}

export function askReached(
  page: Page,
  ask: Ask,
  question: TraceQuestion,
  extra: Query,
): Promise<List<ReachedHost>> {
  return ask({
    path: `hosts/${hostSegment(question.src)}/reachable`,
    query: { ...searchQuery(page, question), direction: question.direction, ...extra },
  });
}

export function askPath(
  page: Page,
  ask: Ask,
  question: TraceQuestion,
  other: string,
  extra: Query = {},
): Promise<Reach> {
  const [src, dst] = endsOf(question, other);
  return ask({ path: 'reach', query: { src, dst, ...searchQuery(page, question), ...extra } });
}

/** Going backward, a host's path leaves at its latest departure. */
export function departureOf({ direction }: TraceQuestion, reached?: ReachedHost): Query {
  return direction === 'in' && reached?.time !== undefined ? { from: reached.time } : {};
}

/** The path to the target, as the list of all hosts has it. */
export async function askTargetPath(page: Page, ask: Ask, question: TraceQuestion): Promise<Reach> {
  const { dst, direction, ordered } = question;
  const earliest = await askPath(page, ask, question, dst);
  const [first] = earliest.path;
  if (!first || !ordered || direction === 'out') return earliest;
  const { items } = await askReached(page, ask, question, { limit: MAX_REACHED, describe: false });
  const origin = items.find(({ host }) => host === first.src);
  return origin ? askPath(page, ask, question, dst, departureOf(question, origin)) : earliest;
}

/** The steps from the traced host to another, or the other way round for a backward trace. */
export function fromRoot<Item>({ direction }: TraceQuestion, path: Item[]): Item[] {
  return direction === 'out' ? path : [...path].reverse();
}

/** The hop with the services and bytes of its edge. */
export async function describeHop(
  page: Page,
  ask: Ask,
  question: TraceQuestion,
  hop: Hop,
): Promise<Step> {
  if (!fitsInPath(hop.src) || !fitsInPath(hop.dst)) return hop;
  const { services, bytes, sensors } = await ask<EdgeDetail>({
    path: `edges/${hostSegment(hop.src)}/${hostSegment(hop.dst)}`,
    query: { ...trafficQuery(page, question), from: hop.time },
  });
  return { ...hop, services, bytes, sensors };
}
