import type { Page } from '../../page';
import { coverageMarks, type Exchange, notingAsk } from '../../ui/coverage';
import { type Child, el } from '../../ui/dom';
import { formatCount, plural } from '../../ui/format';
import { networkNameOf } from '../../ui/hosts';
import { onDemand } from '../../ui/on_demand';
import { pagedTable } from '../../ui/paging';
import {
  hostLink,
  namedService,
  note,
  outcomeBadge,
  serviceLink,
  timeLabel,
} from '../../ui/widgets';
import {
  askTriedServices,
  type Attempts,
  PEERS_SEARCHED,
  type TriedPeer,
  type TriedService,
} from './model';

const MAX_EDGE_SERVICES = 8;

const attemptsOn = ({ refused = 0, unanswered = 0 }: TriedPeer): number => refused + unanswered;

/** The networks with the fewest peers come first, so that a sweep does not bury an aimed try. */
function inReadingOrder(page: Page, peers: TriedPeer[]): TriedPeer[] {
  const placed = peers.map((peer) => ({ peer, network: networkNameOf(page, peer.host) }));
  const sizes = new Map<string | null, number>();
  for (const { network } of placed) sizes.set(network, (sizes.get(network) ?? 0) + 1);
  return placed
    .map(({ peer, network }) => ({ peer, crowd: sizes.get(network) ?? 0 }))
    .sort((a, b) => a.crowd - b.crowd || attemptsOn(b.peer) - attemptsOn(a.peer))
    .map(({ peer }) => peer);
}

function moreServices(count: number): Child {
  return count > 0 && el('span', 'hint', `and ${plural(count, 'more service')}`);
}

export function triedServiceList(services: TriedService[]): HTMLElement {
  const shown = services
    .slice(0, MAX_EDGE_SERVICES)
    .map(({ service, outcome }) =>
      el('span', '', serviceLink(service), ' ', outcomeBadge(outcome)),
    );
  return el('div', 'tried', ...shown, moreServices(services.length - shown.length));
}

function servicesOnDemand(page: Page, attempts: Attempts, peer: string): HTMLElement {
  const { host, direction, query } = attempts;
  const [client, server] = direction === 'out' ? [host, peer] : [peer, host];
  return onDemand('Which', 'The services tried', async () => {
    const asked: Exchange[] = [];
    const services = await askTriedServices(notingAsk(page.ask, asked), client, server, query);
    return [triedServiceList(services), ...coverageMarks(page, asked)];
  });
}

/** As in "12 failed attempts on 3 hosts". */
export function attemptsSummary({ connections, totalPeers, direction }: Attempts): string {
  const peers = `${direction === 'out' ? 'on' : 'by'} ${plural(totalPeers, 'host')}`;
  return connections > 0
    ? `${plural(connections, 'failed attempt')} ${peers}`
    : `Failed attempts ${peers}, begun earlier`;
}

/** The services that were tried, and the peers. */
export function attemptsReport(page: Page, attempts: Attempts): Child[] {
  const { direction, services, peers, totalPeers, isCutShort } = attempts;
  const count = (value: number | undefined): string =>
    value === undefined ? '–' : value === 0 ? 'begun earlier' : formatCount(value);
  const unanswerable = peers.filter(({ host }) => networkNameOf(page, host) === 'multicast').length;
  const tried = [...services.items]
    .sort((a, b) => b.connections - a.connections)
    .map(({ service, name, connections }) =>
      el(
        'span',
        '',
        namedService(serviceLink(service), name),
        connections > 0 && ` ×${formatCount(connections)}`,
      ),
    );
  return [
    el('div', 'tried', ...tried, moreServices(services.total - tried.length)),
    pagedTable(inReadingOrder(page, peers), [
      {
        title: direction === 'out' ? 'Target' : 'Client',
        cell: ({ host }) => hostLink(page, host),
      },
      { title: 'First seen', cell: ({ firstSeen }) => timeLabel(page, firstSeen), minor: true },
      { title: 'Refused', cell: ({ refused }) => count(refused), numeric: true },
      { title: 'Unanswered', cell: ({ unanswered }) => count(unanswered), numeric: true },
      {
        title: 'Services',
        cell: ({ host }) => servicesOnDemand(page, attempts, host),
        numeric: true,
      },
    ]),
    isCutShort &&
      note(
        `Of ${plural(totalPeers, 'host')}, the table has the ${formatCount(PEERS_SEARCHED)} heaviest of each outcome.`,
      ),
    unanswerable > 0 &&
      note(
        `This includes ${plural(unanswerable, 'multicast or broadcast address', 'multicast or broadcast addresses')}, from which no answer ever comes.`,
      ),
  ];
}
