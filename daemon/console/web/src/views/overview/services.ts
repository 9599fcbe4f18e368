// Both cards sum whole conversations, which costs more than the others. They refresh on request.
import type { Ask } from '../../api/ask';
import { withReplies } from '../../api/outcomes';
import type { Query } from '../../api/request';
import type { List, ServiceUse } from '../../api/types';
import { BETWEEN_PUBLIC, type Zone, ZONES } from '../../api/zones';
import type { Page } from '../../page';
import { linkTo } from '../../route';
import { el } from '../../ui/dom';
import { formatCount } from '../../ui/format';
import { pagedPanel } from '../../ui/paging';
import { panel } from '../../ui/panel';
import { barColumn, connectionsColumn, table } from '../../ui/table';
import { emptyState, namedService, note, noTraffic } from '../../ui/widgets';

const SERVICES_SUMMED = 1000;
const SERVICES_NAMED = 3;

interface ZoneTotals extends Zone {
  bytes: number;
  connections: number;
  services: number;
  heaviest: string[];
}

function askServices(page: Page, ask: Ask, query: Query): Promise<List<ServiceUse>> {
  return ask({ path: 'services', query: { ...withReplies(page.scope.query), ...query } });
}

export function servicesPanel(page: Page): HTMLElement {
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
    load: (ask, slice) => askServices(page, ask, slice),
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

/** One after the other, so that they take one query thread. */
async function askZones(page: Page, ask: Ask): Promise<ZoneTotals[]> {
  const zones: ZoneTotals[] = [];
  for (const zone of ZONES) {
    const { items, total } = await askServices(page, ask, { ...zone.ends, limit: SERVICES_SUMMED });
    const names = new Set(items.map(({ name, service }) => name ?? service));
    zones.push({
      ...zone,
      bytes: items.reduce((sum, { bytes }) => sum + bytes, 0),
      connections: items.reduce((sum, { connections }) => sum + connections, 0),
      services: total,
      heaviest: [...names].slice(0, SERVICES_NAMED),
    });
  }
  return zones;
}

export function zonesPanel(page: Page): HTMLElement {
  const link = ({ label, ends, heaviest }: ZoneTotals): HTMLElement =>
    el(
      'div',
      '',
      el('a', { href: linkTo('conversations', ends) }, label),
      el('div', 'hint', heaviest.join(', ') || 'nothing'),
    );
  return panel(page, {
    title: 'Local and Internet',
    hint: 'By who began, with the replies',
    load: (ask) => askZones(page, ask),
    draw(zones) {
      if (zones.every(({ services }) => services === 0))
        return [emptyState('No traffic', 'Nothing between addresses passes the filters.')];
      const shown = zones.filter(
        ({ label, services }) => label !== BETWEEN_PUBLIC.label || services > 0,
      );
      const cut = zones.filter(({ services }) => services > SERVICES_SUMMED);
      return [
        table(shown, shown.length, [
          { title: 'Conversations, and their main services', cell: link },
          connectionsColumn(),
          barColumn('Bytes', shown, ({ bytes }) => bytes),
        ]),
        ...cut.map(({ label, services }) =>
          note(
            `“${label}” sums only the ${formatCount(SERVICES_SUMMED)} heaviest of ${formatCount(services)} services.`,
          ),
        ),
        shown.length === zones.length &&
          note(
            'A public address counts as Internet. If some are yours, list your prefixes as the network “local” in the settings.',
          ),
      ];
    },
  });
}
