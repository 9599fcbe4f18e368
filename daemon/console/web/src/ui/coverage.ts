import { isAboutRange } from '../api/answers';
import type { Ask } from '../api/ask';
import type { ApiRequest } from '../api/request';
import { TIERS } from '../api/scope';
import { askedSpan, type Span, spanOf } from '../api/times';
import type { Coverage } from '../api/types';
import type { Page } from '../page';
import { linkWith } from '../route';
import { type Child, el } from './dom';
import { formatSpan } from './format';

/** A question of a card, and its answer once that has come. */
export interface Exchange {
  request: ApiRequest;
  answer?: Coverage;
}

/** Notes each question in `exchanges`, in the order of asking. */
export function notingAsk(ask: Ask, exchanges: Exchange[]): Ask {
  return async <Answer extends object>(request: ApiRequest) => {
    const exchange: Exchange = { request };
    exchanges.push(exchange);
    return (exchange.answer = await ask<Answer>(request));
  };
}

/** The answers about the card's own range, which is that of its first question. */
function aboutOwnRange(exchanges: Exchange[]): Exchange[] {
  const ranged = exchanges.filter(({ request, answer }) => isAboutRange(request) && answer?.range);
  const { from, to } = ranged[0]?.request.query ?? {};
  return ranged.filter(({ request }) => request.query?.from === from && request.query?.to === to);
}

/** The time that all of them cover. */
function commonSpan(exchanges: Exchange[]): Span | null {
  const spans = exchanges.map(({ answer }) => spanOf(answer?.range) ?? { from: 0, to: 0 });
  const from = Math.max(...spans.map((span) => span.from));
  const to = Math.min(...spans.map((span) => span.to));
  return spans.length > 0 && from < to ? { from, to } : null;
}

/** Whether the answers are empty only because they cover no time. */
export function knowsNothing(exchanges: Exchange[]): boolean {
  const ranged = exchanges.filter(({ request }) => isAboutRange(request));
  return (
    ranged.length > 0 &&
    ranged.every(({ answer }) => answer?.complete === false && answer.range?.from === null)
  );
}

function describeCovered(exchanges: Exchange[]): string {
  const covered = commonSpan(exchanges);
  return covered ? formatSpan(covered) : 'no part of the range';
}

function isWhole(page: Page, own: Exchange[]): boolean {
  if (own.some(({ answer }) => answer?.complete === false)) return false;
  const covered = commonSpan(own);
  if (!covered) return true;
  const asked = askedSpan(own[0]?.request.query ?? {}, covered, page.status);
  return asked.from === covered.from && asked.to === covered.to;
}

/** Cut short, a chart has the start of the range, and sums have its end. */
function coveredTime(page: Page, exchanges: Exchange[]): Child {
  const own = aboutOwnRange(exchanges);
  if (isWhole(page, own) || knowsNothing(exchanges)) return null;
  const chart = own.filter(({ request }) => /^(timeline|subgraph)$/.test(request.path));
  const figures = own.filter((each) => !chart.includes(each));
  const [ofChart, ofFigures] = [describeCovered(chart), describeCovered(figures)];
  const text =
    chart.length > 0 && figures.length > 0 && ofChart !== ofFigures
      ? `The figures cover ${ofFigures}, and the chart ${ofChart}.`
      : `Covers ${describeCovered(own)}.`;
  return el('p', 'covered hint', text);
}

function incompleteMark({ incomplete_because, other_tier }: Coverage): HTMLElement {
  const other = TIERS.find(({ name, totalsOnly }) => name === other_tier && !totalsOnly);
  return el(
    'p',
    'caveat',
    el('span', 'badge warning', 'Incomplete'),
    el('span', '', incomplete_because),
    other && el('a', { href: linkWith({ tier: other.name }) }, `Switch to ${other.name}`),
  );
}

/** Says where answers are estimated or incomplete, each reason once, and then what they cover. */
export function coverageMarks(page: Page, exchanges: Exchange[]): Child[] {
  const answers = exchanges.flatMap(({ answer }) => answer ?? []);
  const incomplete = answers.filter(({ complete }) => complete === false);
  const byReason = new Map(incomplete.map((each) => [each.incomplete_because, each]));
  return [
    answers.some(({ exact }) => exact === false) &&
      el('p', 'caveat', el('span', 'badge warning', 'Estimated'), 'This answer is not exact.'),
    ...[...byReason.values()].map(incompleteMark),
    coveredTime(page, exchanges),
  ];
}
