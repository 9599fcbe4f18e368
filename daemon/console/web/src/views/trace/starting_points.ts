import { CONNECTED, FAILED } from '../../api/outcomes';
import type { Query } from '../../api/request';
import type { HostTotals, List, WatchEvent } from '../../api/types';
import type { Page } from '../../page';
import { linkWith } from '../../route';
import { el } from '../../ui/dom';
import { formatCount } from '../../ui/format';
import { pagedTable } from '../../ui/paging';
import { panel } from '../../ui/panel';
import { barColumn } from '../../ui/table';
import { columns, emptyState, hostLink } from '../../ui/widgets';
import { askEvents, watchList, whyNoEvents } from '../events';

const MAX_SUGGESTIONS = 100;

/** The hosts that sent this traffic to the most peers. */
function clientsPanel(page: Page, title: string, measure: string, traffic: Query): HTMLElement {
  const query = { ...page.scope.query, ...traffic, sort: 'out_peers', limit: MAX_SUGGESTIONS };
  return panel(page, {
    title,
    hint: `Up to ${MAX_SUGGESTIONS}`,
    load: (ask) => ask<List<HostTotals>>({ path: 'hosts', query }),
    draw({ items }) {
      // The list goes on with the hosts that were only called.
      const clients = items.filter(({ out }) => out.peers);
      if (clients.length === 0) return [emptyState('None')];
      return [
        pagedTable(clients, [
          { title: 'Host', cell: ({ host }) => hostLink(page, host) },
          {
            title: 'Connections',
            cell: ({ out }) => formatCount(out.connections),
            numeric: true,
            minor: true,
          },
          barColumn(measure, clients, ({ out }) => out.peers ?? 0, formatCount),
          {
            title: 'Follow',
            cell: ({ host }) => el('a', { href: linkWith({ src: host }) }, 'Trace'),
            numeric: true,
          },
        ]),
      ];
    },
  });
}

/** What to trace, for someone who has no host in mind. */
export function startingPoints(page: Page): HTMLElement[] {
  const watches = panel(page, {
    title: 'Start from a watch event',
    follows: true,
    load: (ask) => askEvents<WatchEvent>(ask, 'watch'),
    draw: (events) => [
      events.total > 0
        ? watchList(page, events)
        : emptyState(whyNoEvents(events), 'Name a host above to see where it could have gone.'),
    ],
  });
  return [
    watches,
    columns(
      'even',
      clientsPanel(page, 'Start from a host that calls many', 'Peers connected to', CONNECTED),
      clientsPanel(page, 'Start from a host that tries many in vain', 'Peers tried', FAILED),
    ),
  ];
}
