import type { HostTotals, List, WatchEvent } from '../../api/types';
import type { Page } from '../../page';
import { linkWith } from '../../route';
import { el } from '../../ui/dom';
import { formatCount } from '../../ui/format';
import { panel } from '../../ui/panel';
import { barColumn, table } from '../../ui/table';
import { columns, emptyState, hostLink, noTraffic } from '../../ui/widgets';
import { askEvents, watchList } from '../events';

const MAX_SUGGESTIONS = 8;

/** What to trace, for someone who has no host in mind. */
export function startingPoints(page: Page): HTMLElement {
  const watches = panel(page, {
    title: 'Start from a watch event',
    follows: true,
    load: (ask) => askEvents<WatchEvent>(ask, 'watch'),
    draw: (events) => [
      events.total > 0
        ? watchList(page, events)
        : emptyState('No watch has fired', 'Name a host above to see where it could have gone.'),
    ],
  });
  const query = { ...page.scope.query, initiated: true, sort: 'out_peers', limit: MAX_SUGGESTIONS };
  const callers = panel(page, {
    title: 'Start from a host that calls many',
    load: (ask) => ask<List<HostTotals>>({ path: 'hosts', query }),
    draw: ({ items, total }) => [
      total === 0
        ? noTraffic()
        : table(items, total, [
            { title: 'Host', cell: ({ host }) => hostLink(page, host) },
            barColumn('Peers called', items, ({ out }) => out.peers ?? 0, formatCount),
            {
              title: 'Follow',
              cell: ({ host }) => el('a', { href: linkWith({ src: host }) }, 'Trace'),
              numeric: true,
            },
          ]),
    ],
  });
  return columns('even', watches, callers);
}
