import { ALL_TRAFFIC, CONNECTED, INITIATED } from '../../api/outcomes';
import type { Query } from '../../api/request';
import { reachingBack } from '../../api/scope';
import type { Direction } from '../../api/types';
import type { Page } from '../../page';

/** What may be a hop. Each kind includes those before it, and the last two name a link's flag. */
const HOP_TRAFFIC = { connected: CONNECTED, attempts: INITIATED, replies: ALL_TRAFFIC };

export interface TraceQuestion {
  src: string;
  /** Empty for the blast radius. */
  dst: string;
  at: string;
  direction: Direction;
  ordered: boolean;
  follows: keyof typeof HOP_TRAFFIC;
  maxHops: string;
}

function readFollows({ params, scope }: Page): TraceQuestion['follows'] {
  if (scope.tier.totalsOnly || params.get('replies') === 'true') return 'replies';
  return params.get('attempts') === 'true' ? 'attempts' : 'connected';
}

export function readQuestion(page: Page): TraceQuestion {
  const { params, scope } = page;
  return {
    src: params.get('src') ?? '',
    dst: params.get('dst') ?? '',
    at: params.get('at') ?? '',
    direction: params.get('direction') === 'in' ? 'in' : 'out',
    ordered: !scope.tier.totalsOnly && params.get('unordered') !== 'true',
    follows: readFollows(page),
    maxHops: params.get('max_hops') ?? '',
  };
}

/** The traced host and another, in the order in which traffic goes between them. */
export function endsOf({ src, direction }: TraceQuestion, other: string): [string, string] {
  return direction === 'out' ? [src, other] : [other, src];
}

/** The traffic that a trace may use. Its time replaces the start of the range, or backwards the end. */
export function trafficQuery(page: Page, { at, direction, follows }: TraceQuestion): Query {
  return reachingBack({
    ...page.scope.query,
    ...HOP_TRAFFIC[follows],
    ...(at === '' ? {} : direction === 'out' ? { from: at } : { to: at }),
  });
}

export function searchQuery(page: Page, question: TraceQuestion): Query {
  return { ...trafficQuery(page, question), ordered: question.ordered, max_hops: question.maxHops };
}

/** The arguments by which `hostgraph packets` finds the path to the target, given the same range. */
export function pathSelection({ scope }: Page, question: TraceQuestion): string[] {
  const { dst, follows, ordered, maxHops } = question;
  const ends = endsOf(question, dst);
  const isTrace = follows === 'connected' && ordered;
  const words = [isTrace ? '--trace' : '--reach', ...ends];
  if (!isTrace && follows !== 'replies')
    words.push(follows === 'connected' ? '--connected' : '--initiated');
  if (!isTrace && ordered) words.push('--ordered');
  if (scope.query.service) words.push('--service', String(scope.query.service));
  if (maxHops) words.push('--max-hops', maxHops);
  return words;
}
