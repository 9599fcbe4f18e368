// What a host really uses and offers, and apart from that what was only tried. These cards choose
// their own traffic, whatever the scope bar's Traffic menu says.
import { ANSWERED, CONNECTED } from '../../api/outcomes';
import { hostSegment, type Query } from '../../api/request';
import type { Direction, List, ServiceTotals } from '../../api/types';
import type { Page } from '../../page';
import { el } from '../../ui/dom';
import { formatCount } from '../../ui/format';
import { pagedPanel } from '../../ui/paging';
import { panel } from '../../ui/panel';
import { barColumn, connectionsColumn, table } from '../../ui/table';
import { emptyState, namedService, outcomeBadge, serviceLink } from '../../ui/widgets';
import { askAttempts } from '../attempts/model';
import { attemptsReport, attemptsSummary } from '../attempts/report';

const ANSWERED_SEARCHED = 1000;

export function servicesPanel(page: Page, host: string, direction: Direction): HTMLElement {
  return pagedPanel(page, {
    title: direction === 'out' ? 'Services it uses' : 'Services it offers',
    hint: 'Always connected traffic, from client to server',
    follows: true,
    key: `services_${direction}`,
    async load(ask, slice) {
      const askServices = (own: Query): Promise<List<ServiceTotals>> =>
        ask({
          path: `hosts/${hostSegment(host)}/services`,
          query: { ...page.scope.query, ...own, direction },
        });
      const [connected, answered] = await Promise.all([
        askServices({ ...CONNECTED, ...slice }),
        askServices({ ...ANSWERED, limit: ANSWERED_SEARCHED }),
      ]);
      return { ...connected, answered };
    },
    draw({ items, total, answered }) {
      if (total === 0) return [emptyState('None')];
      const neverAnswered = (service: string): boolean =>
        answered.total <= ANSWERED_SEARCHED &&
        !answered.items.some((each) => each.service === service);
      return [
        table(items, items.length, [
          {
            title: 'Service',
            cell: ({ service, name }) =>
              el(
                'span',
                'chain',
                namedService(serviceLink(service), name),
                neverAnswered(service) && outcomeBadge('unknown'),
              ),
          },
          connectionsColumn(),
          {
            title: 'Packets',
            cell: ({ packets }) => formatCount(packets),
            numeric: true,
            minor: true,
          },
          barColumn('Bytes', items, ({ bytes }) => bytes),
        ]),
      ];
    },
  });
}

export function attemptsPanel(page: Page, host: string, direction: Direction): HTMLElement {
  return panel(page, {
    title: direction === 'out' ? 'Tried by it' : 'Tried on it',
    hint: 'Always refused or unanswered traffic',
    follows: true,
    load: (ask) => askAttempts(ask, host, direction, page.scope.query),
    draw: (attempts) =>
      attempts
        ? [
            el('h3', 'attempts-summary', attemptsSummary(attempts)),
            ...attemptsReport(page, attempts),
          ]
        : [emptyState('No failed attempts')],
  });
}
