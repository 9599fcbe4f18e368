import type { Ask } from '../api/ask';
import { needsNoLookup, nameScope, resolveHost } from '../api/names';
import type { HostTotals, List, NamedHost } from '../api/types';
import type { Page, View } from '../page';
import { linkTo } from '../route';
import { type Child, el } from '../ui/dom';
import { namedHostColumns } from '../ui/name_table';
import { pagedPanel, type Slice } from '../ui/paging';
import { barColumn, hostColumns, table } from '../ui/table';
import { emptyState, heading, linkButton, timeLabel } from '../ui/widgets';

const ROWS = 25;

/** "192.168.1" and "10." are the starts of addresses. */
export function completePrefix(typed: string): string {
  if (!/^(\d{1,3}\.){1,2}(\d{1,3}\.?)?$/.test(typed)) return typed;
  const octets = typed.split('.').filter(Boolean);
  return `${[...octets, 0, 0, 0].slice(0, 4).join('.')}/${8 * octets.length}`;
}

/** In place of the search, so that Back does not bounce. */
function openHost(host: string): Child[] {
  location.replace(linkTo('host', { host }));
  return [el('div', { class: 'loading', 'aria-busy': 'true' })];
}

function onlyHostOf({ items, total }: List<{ host: string }>): string | undefined {
  const hosts = new Set(items.map(({ host }) => host));
  return hosts.size === 1 && items.length === total ? items[0]?.host : undefined;
}

function hostsWithin(page: Page, within: string): HTMLElement {
  return pagedPanel(page, {
    title: 'Hosts',
    key: 'list',
    rows: ROWS,
    load: (ask, slice) =>
      ask<List<HostTotals>>({ path: 'hosts', query: { ...page.scope.query, within, ...slice } }),
    draw(hosts) {
      const only = onlyHostOf(hosts);
      if (only !== undefined) return openHost(only);
      if (hosts.total === 0)
        return [
          emptyState(
            'No host matches',
            `No host in ${within} has traffic that passes the filters.`,
          ),
        ];
      return [
        table(hosts.items, hosts.items.length, [
          ...hostColumns(page),
          { title: 'First seen', cell: (host) => timeLabel(page, host.first_seen), minor: true },
          { title: 'Last seen', cell: (host) => timeLabel(page, host.last_seen), minor: true },
          barColumn('Bytes', hosts.items, (host) => host.out.bytes + host.in.bytes),
        ]),
      ];
    },
  });
}

/** A whole name of one host wins over the names that only contain it. */
async function askNames(
  page: Page,
  ask: Ask,
  q: string,
  slice: Slice,
): Promise<List<NamedHost> & { only?: string }> {
  const whole = await resolveHost(page, page.ask, q);
  if (whole.kind === 'host') return { items: [], total: 0, only: whole.host };
  const names = await ask<List<NamedHost>>({
    path: 'names',
    query: { ...nameScope(page), q, ...slice },
  });
  return { ...names, only: onlyHostOf(names) };
}

function hostsNamed(page: Page, q: string): HTMLElement {
  return pagedPanel(page, {
    title: 'Hosts',
    key: 'list',
    rows: ROWS,
    hint: 'Also addresses that were only named, and have no traffic',
    load: (ask, slice) => askNames(page, ask, q, slice),
    draw({ items, total, only }) {
      if (only !== undefined) return openHost(only);
      if (total > 0) return [table(items, items.length, namedHostColumns(page))];
      const advice = `No name in this range contains “${q}”. You can also search for an address, a prefix, or a network such as local.`;
      return [emptyState('No host matches', advice)];
    },
  });
}

export const searchView: View = {
  name: 'search',
  title: 'Search',
  render(page) {
    const q = completePrefix(page.params.get('q') ?? '');
    if (q === '')
      return [
        emptyState('Nothing to search for', 'Press / and type an address, a prefix or a name.'),
      ];
    if (!q.split(',').every((item) => needsNoLookup(page, item)))
      return [
        heading('Search', el('span', '', 'Names that contain “', el('bdi', 'whole-name', q), '”')),
        hostsNamed(page, q),
      ];
    const conversations = linkButton('Their conversations', linkTo('conversations', { host: q }));
    return [heading('Search', `Hosts in ${q}`, conversations), hostsWithin(page, q)];
  },
};
