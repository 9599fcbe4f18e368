import { withReplies } from '../../api/outcomes';

import type { List, ServiceUse, ZoneTotals } from '../../api/types';
import { BETWEEN_PUBLIC, type Zone, ZONES } from '../../api/zones';
import type { Page } from '../../page';
import { linkTo } from '../../route';
import { el } from '../../ui/dom';
import { formatCount } from '../../ui/format';
import { pagedPanel } from '../../ui/paging';
import { panel } from '../../ui/panel';
import { barColumn, connectionsColumn, table } from '../../ui/table';
import { emptyState, namedService, note, noTraffic } from '../../ui/widgets';
import type { AskOverview } from './reading';

const SERVICES_NAMED = 3;

export function servicesPanel(page: Page, askOverview: AskOverview): HTMLElement {
  const link = ({ service, name }: ServiceUse): HTMLElement => {
    const href = linkTo('conversations', { service });
    return namedService(
      el('a', { class: 'service', href, title: 'Its conversations' }, service),
      name,
    );
  };
  return pagedPanel(page, {
    title: 'Services',
    hint: 'Named by their ports',
    key: 'services',
    follows: true,
    load: async (ask, slice) =>
      slice.offset === 0
        ? (await askOverview(ask)).services
        : ask<List<ServiceUse>>({
            path: 'services',
            query: { ...withReplies(page.scope.query), ...slice },
          }),
    draw: ({ items, total }) => [
      total === 0
        ? noTraffic()
        : table(items, items.length, [
            { title: 'Service', cell: link },
            { title: 'Clients', cell: ({ clients }) => formatCount(clients), numeric: true },
            { title: 'Servers', cell: ({ servers }) => formatCount(servers), numeric: true },
            connectionsColumn(),
            barColumn('Bytes', items, ({ bytes }) => bytes),
          ]),
    ],
  });
}

function mainServices({ heaviest }: ZoneTotals): string {
  const names = new Set(heaviest.map(({ name, service }) => name ?? service));
  return [...names].slice(0, SERVICES_NAMED).join(', ') || 'nothing';
}

export function zonesPanel(page: Page, askOverview: AskOverview): HTMLElement {
  const link = (zone: Zone & ZoneTotals): HTMLElement =>
    el(
      'div',
      '',
      el('a', { href: linkTo('conversations', zone.ends) }, zone.label),
      el('div', 'hint', mainServices(zone)),
    );
  return panel(page, {
    title: 'Local and Internet',
    hint: 'By who began, with the replies',
    follows: true,
    async load(ask) {
      const { zones } = await askOverview(ask);
      return ZONES.flatMap((zone) =>
        zones
          .filter((totals) => totals.zone === zone.name)
          .map((totals) => ({ ...zone, ...totals })),
      );
    },
    draw(zones) {
      if (zones.every(({ services }) => services === 0))
        return [emptyState('No traffic', 'Nothing between addresses passes the filters.')];
      const shown = zones.filter(
        ({ label, services }) => label !== BETWEEN_PUBLIC.label || services > 0,
      );

      return [
        table(shown, shown.length, [
          { title: 'Conversations, and their main services', cell: link },
          connectionsColumn(),
          barColumn('Bytes', shown, ({ bytes }) => bytes),
        ]),

        shown.some(({ name }) => name === BETWEEN_PUBLIC.name) &&
          note(
            'A public address counts as Internet. If some are yours, list your prefixes as the network “local” in the settings.',
          ),
      ];
    },
  });
}
