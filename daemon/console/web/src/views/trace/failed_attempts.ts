// What the hosts of a trace tried in vain or, going backward, what was tried on them.
import { FAILED } from '../../api/outcomes';
import { fitsInPath, type Query } from '../../api/request';
import { allTime } from '../../api/scope';
import type { HostTotals, List } from '../../api/types';
import type { Page } from '../../page';
import { linkTo } from '../../route';
import { type Child, el } from '../../ui/dom';
import { formatCount, plural, rfc3339 } from '../../ui/format';
import { type Ask, panel } from '../../ui/panel';
import { emptyState, hostLink, note, timeLabel } from '../../ui/widgets';
import { askAttempts, askFailedTotals, askTriedServices, type Attempts } from '../attempts/model';
import { attemptsReport, attemptsSummary, triedServiceList } from '../attempts/report';
import { askReached, askTargetPath, MAX_REACHED } from './paths';
import { endsOf, type TraceQuestion, trafficQuery } from './question';

const HOSTS_SEARCHED = 1000;
const MAX_OTHER_HOSTS = 8;

/** A host of the trace, with its arrival or, going backward, its departure. */
interface Stop {
  host: string;
  time?: string;
}

/** The hosts of the trace but its start, and how many there are in all. */
async function askStops(page: Page, ask: Ask, question: TraceQuestion): Promise<List<Stop>> {
  if (question.dst === '') return askReached(page, ask, question, { limit: MAX_REACHED });
  const { path } = await askTargetPath(page, ask, question);
  const items = path.map(({ src, dst, time }) => ({
    host: question.direction === 'out' ? dst : src,
    time: question.ordered ? time : undefined,
  }));
  return { items, total: items.length };
}

/** A host's attempts belong to the trace only once the trace has got there. */
function rangeAt(page: Page, question: TraceQuestion, { time }: Stop): Query {
  const query = trafficQuery(page, question);
  if (time === undefined) return query;
  return question.direction === 'out'
    ? { ...query, from: time }
    : { ...query, to: rfc3339(Date.parse(time) + page.status.resolution_ms) };
}

/** One ranking tells which hosts have failed attempts at all, so that few need to be asked. */
async function askOtherHosts(
  page: Page,
  ask: Ask,
  question: TraceQuestion,
): Promise<{ found: (Attempts & Stop)[]; gaps: string[] }> {
  const { direction } = question;
  const stops = await askStops(page, ask, question);
  if (stops.total === 0) return { found: [], gaps: [] };
  const ranking = await ask<List<HostTotals>>({
    path: 'hosts',
    query: {
      ...trafficQuery(page, question),
      ...FAILED,
      sort: `${direction}_peers`,
      limit: HOSTS_SEARCHED,
    },
  });
  const stopOf = new Map(stops.items.map((stop) => [stop.host, stop]));
  const failing = ranking.items.filter((totals) => totals[direction].peers);
  const candidates = failing
    .flatMap(({ host }) => stopOf.get(host) ?? [])
    .filter(({ host }) => fitsInPath(host));
  const found: (Attempts & Stop)[] = [];
  for (const stop of candidates.slice(0, MAX_OTHER_HOSTS)) {
    const attempts = await askAttempts(ask, stop.host, direction, rangeAt(page, question, stop));
    if (attempts) found.push({ ...attempts, time: stop.time });
  }
  const gaps = [
    candidates.length > MAX_OTHER_HOSTS &&
      `${formatCount(candidates.length)} other hosts of the trace have failed attempts. Only the ${MAX_OTHER_HOSTS} with the most peers were examined.`,
    stops.total > stops.items.length &&
      `Only the ${formatCount(stops.items.length)} nearest hosts of the trace were searched.`,
    failing.length === HOSTS_SEARCHED &&
      `Only the ${formatCount(HOSTS_SEARCHED)} hosts with the most failed peers were searched.`,
  ];
  return { found, gaps: gaps.filter((gap) => gap !== false) };
}

/** A scan usually comes before the event from which a trace starts. */
async function askEarlierAttempts(page: Page, ask: Ask, question: TraceQuestion): Promise<number> {
  const { src, at, direction } = question;
  if (at === '' || direction === 'in') return 0;
  const before = { ...page.scope.query, ...allTime(page.scope), to: at };
  return (await askFailedTotals(ask, src, direction, before)).connections;
}

function hostSection(page: Page, attempts: Attempts & Stop, isOpen: boolean): HTMLElement {
  const { host, time, direction } = attempts;
  const summary = el(
    'summary',
    '',
    hostLink(page, host),
    el('span', 'attempts-summary', attemptsSummary(attempts)),
    time && el('span', 'hint', direction === 'out' ? 'from ' : 'until ', timeLabel(page, time)),
  );
  return el(
    'details',
    { class: 'attempts', open: isOpen },
    summary,
    ...attemptsReport(page, attempts),
  );
}

function earlierNote(page: Page, host: string, count: number): Child {
  const href = linkTo('host', { host, ...allTime(page.scope) });
  return (
    count > 0 &&
    el(
      'p',
      'earlier-attempts',
      'Before the time of this trace, ',
      hostLink(page, host),
      ' made ',
      el('a', { href }, plural(count, 'failed attempt')),
      '.',
    )
  );
}

export function failedAttemptsPanel(page: Page, question: TraceQuestion): HTMLElement {
  const { src, dst, direction } = question;
  const [client, server] = endsOf(question, dst);
  const query = trafficQuery(page, question);
  return panel(page, {
    title: 'Failed attempts',
    hint:
      direction === 'out'
        ? 'What the hosts of this trace tried in vain'
        : 'What was tried in vain on the hosts of this trace',
    async load(ask) {
      const own = fitsInPath(src) ? await askAttempts(ask, src, direction, query) : null;
      const isDirectAskable = own !== null && dst !== '' && fitsInPath(dst);
      return {
        own,
        direct: isDirectAskable ? await askTriedServices(ask, client, server, query) : [],
        earlier: fitsInPath(src) ? await askEarlierAttempts(page, ask, question) : 0,
        others: await askOtherHosts(page, ask, question),
      };
    },
    draw({ own, direct, earlier, others }) {
      const sections = [...(own ? [own] : []), ...others.found];
      return [
        direct.length > 0 &&
          el(
            'div',
            'direct-attempts',
            el('span', '', hostLink(page, client), ' tried ', hostLink(page, server), ' directly:'),
            triedServiceList(direct),
          ),
        earlierNote(page, src, earlier),
        ...sections.map((attempts, i) => hostSection(page, attempts, i === 0)),
        sections.length === 0 && emptyState('None found in this trace'),
        ...others.gaps.map((gap) => note(gap)),
      ];
    },
  });
}
