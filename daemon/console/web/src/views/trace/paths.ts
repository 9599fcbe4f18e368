import { fitsInPath, hostSegment, type Query } from '../../api/request';
import type { EdgeDetail, Hop, List, Reach, ReachedHost, SensorTraffic } from '../../api/types';
import type { Page } from '../../page';
import type { Ask } from '../../ui/panel';
import { endsOf, searchQuery, type TraceQuestion, trafficQuery } from './question';

export const MAX_REACHED = 500;
const MAX_DESCRIBED_HOPS = 80;
const PARALLEL_REQUESTS = 3;

/** A hop, with what its edge carried from then on. */
export interface Step extends Hop {
  services: string[];
  bytes?: number;
  sensors?: SensorTraffic[];
}

const keyOf = ({ src, dst, time }: Hop): string => JSON.stringify([src, dst, time]);

/** A few at a time, which leaves the daemon a query thread for others. */
async function mapInTurns<Item, Result>(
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

/** The list of reached hosts does not say through whom, so each path is a question of its own. */
export async function askPaths(
  page: Page,
  ask: Ask,
  question: TraceQuestion,
  reached: ReachedHost[],
): Promise<Hop[][]> {
  const answers = await mapInTurns(reached, ({ host, time }) =>
    askPath(
      page,
      ask,
      question,
      host,
      question.direction === 'in' && time !== undefined ? { from: time } : {},
    ),
  );
  return answers.map(({ path }) => path).filter((path) => path.length > 0);
}

export async function describePaths(
  page: Page,
  ask: Ask,
  question: TraceQuestion,
  paths: Hop[][],
): Promise<Step[][]> {
  const distinct = [...new Map(paths.flat().map((hop) => [keyOf(hop), hop])).values()];
  const askable = distinct
    .filter(({ src, dst }) => fitsInPath(src) && fitsInPath(dst))
    .slice(0, MAX_DESCRIBED_HOPS);
  const details = new Map(
    await mapInTurns(
      askable,
      async (hop): Promise<[string, EdgeDetail]> => [
        keyOf(hop),
        await ask<EdgeDetail>({
          path: `edges/${hostSegment(hop.src)}/${hostSegment(hop.dst)}`,
          query: { ...trafficQuery(page, question), from: hop.time },
        }),
      ],
    ),
  );
  return paths.map((path) =>
    path.map((hop) => {
      const detail = details.get(keyOf(hop));
      return {
        ...hop,
        services: detail?.services?.map(({ service }) => service) ?? [],
        bytes: detail?.bytes,
        sensors: detail?.sensors,
      };
    }),
  );
}
