import type { Edge, HostTotals, List } from '../../api/types';
import type { Page } from '../../page';
import { record } from '../../route';
import { bySensor } from '../../ui/by_sensor';
import { type Choice, select } from '../../ui/form';
import { formatBytes, formatCount } from '../../ui/format';
import { pagedPanel } from '../../ui/paging';
import { barColumn, connectionsColumn, hostColumns, table } from '../../ui/table';
import { hostChain, noTraffic, timeLabel } from '../../ui/widgets';
import type { AskOverview } from './reading';

interface Ranking {
  sort: string;
  label: string;
  valueOf: (host: HostTotals) => number;
  format: (value: number) => string;
}

const BY_BYTES: Ranking = {
  sort: 'bytes',
  label: 'Bytes',
  valueOf: (host) => host.out.bytes + host.in.bytes,
  format: formatBytes,
};
const RANKINGS: Ranking[] = [
  BY_BYTES,
  { sort: 'out_bytes', label: 'Sent', valueOf: (host) => host.out.bytes, format: formatBytes },
  { sort: 'in_bytes', label: 'Received', valueOf: (host) => host.in.bytes, format: formatBytes },
  {
    sort: 'out_peers',
    label: 'Peers out',
    valueOf: (host) => host.out.peers ?? 0,
    format: formatCount,
  },
  {
    sort: 'in_peers',
    label: 'Peers in',
    valueOf: (host) => host.in.peers ?? 0,
    format: formatCount,
  },
];

export function rankingBy(key: string | null): Ranking {
  return RANKINGS.find(({ sort }) => sort === key) ?? BY_BYTES;
}

export function topHostsPanel(page: Page, askOverview: AskOverview): HTMLElement {
  const atFirst = rankingBy(page.params.get('sort'));
  let chosen = atFirst;
  const chooser = (reload: () => void): HTMLElement => {
    const choices = RANKINGS.map(({ sort, label }): Choice => [sort, label]);
    const menu = select('sort', choices, chosen.sort, (sort) => {
      chosen = rankingBy(sort);
      record({ sort });
      reload();
    });
    menu.ariaLabel = 'Rank hosts by';
    return menu;
  };
  return pagedPanel(page, {
    title: 'Top hosts',
    controls: (reload) => [chooser(reload)],
    follows: true,
    key: 'hosts',
    async load(ask, slice) {
      const ranking = chosen;
      const query = { ...page.scope.query, sort: ranking.sort, ...slice };
      const hosts =
        slice.offset === 0 && ranking === atFirst
          ? (await askOverview(ask)).hosts
          : await ask<List<HostTotals>>({ path: 'hosts', query });
      return { ...hosts, ranking };
    },
    draw: ({ items, total, ranking }) => [
      total === 0
        ? noTraffic()
        : table(items, items.length, [
            ...hostColumns(page),
            {
              title: 'Connections out',
              cell: (host) => formatCount(host.out.connections),
              numeric: true,
              minor: true,
            },
            {
              title: 'In',
              cell: (host) => formatCount(host.in.connections),
              numeric: true,
              minor: true,
            },
            barColumn(ranking.label, items, ranking.valueOf, ranking.format),
          ]),
    ],
  });
}

export function topEdgesPanel(page: Page, askOverview: AskOverview): HTMLElement {
  return pagedPanel(page, {
    title: 'Top edges',
    follows: true,
    key: 'edges',
    load: async (ask, slice) =>
      slice.offset === 0
        ? (await askOverview(ask)).edges
        : ask<List<Edge>>({ path: 'edges', query: { ...page.scope.query, ...slice } }),
    draw: ({ items, total }) => [
      total === 0
        ? noTraffic()
        : table(items, items.length, [
            { title: 'Edge', cell: ({ src, dst }) => hostChain(page, [src, dst]) },
            { title: 'First seen', cell: (edge) => timeLabel(page, edge.first_seen), minor: true },
            connectionsColumn(),
            bySensor(
              page,
              barColumn('Bytes', items, ({ bytes }) => bytes),
              ({ src, dst }) => [src, dst],
            ),
          ]),
    ],
  });
}
