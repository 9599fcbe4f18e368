import type { Ask } from '../../api/ask';
import type { Query } from '../../api/request';
import { allTime } from '../../api/scope';
import type { Changes, Period } from '../../api/types';
import { clockOf, type Page, type View } from '../../page';
import { linkWith } from '../../route';
import { type Child, el } from '../../ui/dom';
import { formatCount, formatDuration, rfc3339, shortTime } from '../../ui/format';
import { pagedPanel, type Slice } from '../../ui/paging';
import { askCoverage } from '../../ui/timeline';
import { completeTime } from '../../ui/typed_time';
import { emptyState, heading, linkButton, noTraffic, tabs } from '../../ui/widgets';
import { filteredQuery, filterForm, orderChooser } from './filters';
import { conversationTable } from './table';

const ROWS = 25;

type Change = 'new' | 'gone';
type Comparison = Changes & { counts: Record<Change, number>; isHalved: boolean };

function middleOf(page: Page, { from, to }: Period): string {
  const tick = page.status.resolution_ms;
  return rfc3339(Math.floor((Date.parse(from) + Date.parse(to)) / 2 / tick) * tick);
}

function isPeriod(range: Changes['range']): range is Period {
  return Boolean(range?.from && range.to);
}

const shownChange = ({ params }: Page): Change =>
  params.get('change') === 'gone' ? 'gone' : 'new';

/** A range without a start has no time before it, so its second half is set against its first. */
async function compare(page: Page, ask: Ask, slice: Slice): Promise<Comparison> {
  const { params } = page;
  const query: Query = {
    ...(await filteredQuery(page)),
    from: params.get('from') ?? params.get('baseline_to'),
    baseline_from: params.get('baseline_from'),
    baseline_to: params.get('baseline_to'),
  };
  const isHalved = !query.from;
  if (isHalved) {
    const { range: held } = await askCoverage(page, page.ask);
    if (!isPeriod(held)) return { items: [], total: 0, counts: { new: 0, gone: 0 }, isHalved };
    query.from = middleOf(page, held);
    // Else the baseline would go on into history.
    if (query.tier === 'auto') query.baseline_from ??= held.from;
  }
  const change = shownChange(page);
  const askChanges = (more: Query): Promise<Changes> =>
    ask({ path: 'changes', query: { ...query, ...more } });
  const [shown, others] = await Promise.all([
    askChanges({ change, ...slice }),
    askChanges({ change: change === 'new' ? 'gone' : 'new', limit: 0 }),
  ]);
  const counts = { new: others.total, gone: others.total, [change]: shown.total };
  // Against no baseline all would be new, which tells nothing.
  return { ...shown, total: isPeriod(shown.baseline) ? shown.total : 0, counts, isHalved };
}

function periodLabel(page: Page, { from, to }: Period): HTMLElement {
  const length = formatDuration(Date.parse(to) - Date.parse(from));
  return el(
    'strong',
    '',
    `${shortTime(from, clockOf(page))} to ${shortTime(to, from)} (${length})`,
  );
}

function noBaseline(page: Page, range: Period, isHalved: boolean): HTMLElement {
  const nothing = emptyState(
    'Nothing to compare with',
    isHalved ? 'The traffic is too short to have two halves.' : 'Nothing of the baseline is held.',
  );
  const halves = { from: middleOf(page, range), baseline_from: range.from, baseline_to: null };
  if (!isHalved) nothing.append(linkButton('Compare the halves of the range', linkWith(halves)));
  return nothing;
}

function drawComparison(page: Page, comparison: Comparison): Child[] {
  const { range, baseline, counts, isHalved, items } = comparison;
  if (!isPeriod(range)) return [noTraffic()];
  if (!isPeriod(baseline)) return [noBaseline(page, range, isHalved)];
  const shown = shownChange(page);
  const tab = (change: Change, label: string): HTMLElement =>
    el(
      'a',
      { href: linkWith({ change }), 'aria-current': change === shown && 'true' },
      `${label}: ${formatCount(counts[change])}`,
    );
  return [
    el(
      'p',
      'compared',
      isHalved ? 'The second half of the time, ' : 'The range, ',
      periodLabel(page, range),
      isHalved ? ', against the first, ' : ', against the baseline, ',
      periodLabel(page, baseline),
      '.',
      isHalved && el('span', 'hint', ' Set “From” to choose where they part.'),
    ),
    tabs('Change', [tab('new', 'New'), tab('gone', 'Gone')]),
    items.length === 0
      ? emptyState(`Nothing is ${shown}`)
      : // What is gone has no traffic in the range, so a row opens on all time.
        conversationTable(page, items, allTime(page.scope)),
  ];
}

export const changesView: View = {
  name: 'changes',
  title: 'Changes',
  hasOwnTime: (params) => params.has('baseline_to'),
  render(page) {
    const complete = (typed: string): string => completeTime(typed, clockOf(page));
    return [
      heading(
        'Changes',
        'Conversations that are new in the range, and those of the baseline that are gone.',
      ),
      filterForm(page, [
        { name: 'baseline_from', label: 'Baseline from', placeholder: 'the start', complete },
        { name: 'baseline_to', label: 'Baseline to', placeholder: 'the range’s start', complete },
      ]),
      pagedPanel(page, {
        title: 'Changes',
        key: 'list',
        rows: ROWS,
        controls: [orderChooser(page)],
        load: (ask, slice) => compare(page, ask, slice),
        draw: (comparison) => drawComparison(page, comparison),
      }),
    ];
  },
};
