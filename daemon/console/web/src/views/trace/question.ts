import type { Query } from '../../api/request';
import type { Direction } from '../../api/types';
import type { Page } from '../../page';

export interface TraceQuestion {
  src: string;
  /** Empty for the blast radius. */
  dst: string;
  at: string;
  direction: Direction;
  ordered: boolean;
  initiated: boolean;
  maxHops: string;
}

export function readQuestion({ params, scope }: Page): TraceQuestion {
  const isOnUnless = (name: string): boolean =>
    !scope.tier.totalsOnly && params.get(name) !== 'true';
  return {
    src: params.get('src') ?? '',
    dst: params.get('dst') ?? '',
    at: params.get('at') ?? '',
    direction: params.get('direction') === 'in' ? 'in' : 'out',
    ordered: isOnUnless('unordered'),
    initiated: isOnUnless('replies'),
    maxHops: params.get('max_hops') ?? '',
  };
}

/** The traffic that a trace may use. Its time replaces the start of the range, or backwards the end. */
export function trafficQuery(page: Page, { at, direction, initiated }: TraceQuestion): Query {
  return {
    ...page.scope.query,
    initiated,
    ...(at === '' ? {} : direction === 'out' ? { from: at } : { to: at }),
  };
}

export function searchQuery(page: Page, question: TraceQuestion): Query {
  return { ...trafficQuery(page, question), ordered: question.ordered, max_hops: question.maxHops };
}
