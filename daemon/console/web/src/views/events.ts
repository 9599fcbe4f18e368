import type { Query } from '../api/request';
import type { ContactEvent, List, Match, MatchSum, WatchEvent } from '../api/types';
import type { Page } from '../page';
import { linkTo } from '../route';
import { el } from '../ui/dom';
import { formatCount } from '../ui/format';
import type { Ask } from '../ui/panel';
import { table } from '../ui/table';
import { hostChain, hostLink, linkButton, note, outcomeBadge, timeLabel } from '../ui/widgets';

const MAX_EVENTS = 20;
const MAX_STORY_EVENTS = 3;

interface Events<Event> extends List<Event> {
  /** Those that are loaded. */
  watches: string[];
}

export function askEvents<Event>(
  ask: Ask,
  kind: 'watch' | 'first_contact',
  query: Query = {},
): Promise<Events<Event>> {
  return ask({ path: 'events', query: { kind, order: 'newest', limit: MAX_EVENTS, ...query } });
}

/** Without a watch, silence says nothing about the traffic. */
export function whyNoEvents(
  { watches }: Events<WatchEvent>,
  otherwise = 'No watch has fired',
): string {
  return watches.length === 0 ? 'No watch is loaded' : otherwise;
}

/** From the first host at the earliest witness. The range is dropped: it could hide what followed. */
export function traceLink({ hosts, times }: Match): string {
  const [at] = [...times].sort((a, b) => Date.parse(a) - Date.parse(b));
  return linkTo('trace', { src: Object.values(hosts)[0], at, from: null, to: null });
}

function roleList(page: Page, { hosts }: Match): HTMLElement {
  const roles = Object.entries(hosts).map(([role, host]) =>
    el('div', '', el('dt', '', role.replace(/^\?/, '')), el('dd', '', hostLink(page, host))),
  );
  return el('dl', 'roles', ...roles);
}

function sumNote(page: Page, sum: MatchSum): HTMLElement {
  const count = `${formatCount(sum.matches)} ${sum.matches === 1 ? 'match' : 'matches'}`;
  return note(
    `Stands for ${sum.lower_bound ? 'at least ' : ''}${count} with `,
    hostLink(page, sum.summed_host),
    ' until ',
    timeLabel(page, sum.last_seen),
    ', such as:',
  );
}

/** A few events read as a story, from its start. Of many, the newest matter most. */
export function watchList(page: Page, { items, total }: List<WatchEvent>): HTMLElement {
  const isStory = total <= MAX_STORY_EVENTS;
  const rows = (isStory ? [...items].reverse() : items).map((event, i) => {
    const hosts = Object.values(event.hosts);
    const trace = linkButton('Trace', traceLink(event), i === 0 ? 'primary' : '');
    trace.ariaLabel = `Trace from ${hosts[0] ?? ''}`;
    const title = el(
      'div',
      'event-title',
      el('strong', '', event.watch),
      timeLabel(page, event.time),
    );
    const sum = 'summed_host' in event && sumNote(page, event);
    return el('li', '', el('div', '', title, sum, roleList(page, event)), trace);
  });
  return el('div', '', !isStory && note('Newest first.'), el('ol', 'events', ...rows));
}

export function contactTable(page: Page, { items }: List<ContactEvent>): HTMLElement {
  return table(items, items.length, [
    { title: 'First contact', cell: ({ src, dst }) => hostChain(page, [src, dst]) },
    {
      title: 'Service',
      cell: ({ service, outcome }) =>
        el(
          'span',
          'chain',
          service && el('span', 'service', service),
          outcomeBadge(outcome ?? 'unknown'),
        ),
    },
    { title: 'Time', cell: ({ time }) => timeLabel(page, time), numeric: true },
  ]);
}
