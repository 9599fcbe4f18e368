import { hostSegment } from '../../api/request';
import type { ContactEvent, Direction, List, Peer } from '../../api/types';
import type { Page } from '../../page';
import type { Child } from '../../ui/dom';
import { formatCount } from '../../ui/format';
import { type Ask, panel } from '../../ui/panel';
import { table } from '../../ui/table';
import { emptyState, hostLink, note, timeLabel } from '../../ui/widgets';
import { askEvents, contactTable } from '../events';

const PEERS_SEARCHED = 1000;
const MAX_ROWS = 50;

const firstSeen = (peer: Peer): number => Date.parse(peer.first_seen ?? '');

function askPeers(page: Page, ask: Ask, host: string): Promise<List<Peer>[]> {
  const side = (direction: Direction): Promise<List<Peer>> =>
    ask({
      path: `hosts/${hostSegment(host)}/peers`,
      query: { ...page.scope.query, direction, limit: PEERS_SEARCHED },
    });
  return Promise.all([side('out'), side('in')]);
}

function newestPeers(page: Page, sides: List<Peer>[]): Child[] {
  const newestFirst = sides
    .flatMap(({ items }) => items)
    .sort((a, b) => firstSeen(b) - firstSeen(a));
  // A later entry replaces an earlier one, which leaves each peer's oldest direction.
  const peers = [...new Map(newestFirst.map((peer) => [peer.host, peer])).values()].sort(
    (a, b) => firstSeen(b) - firstSeen(a),
  );
  if (peers.length === 0) return [emptyState('No peers')];
  const why = page.status.history
    ? 'History has no first-contact event for this host'
    : 'History is off';
  return [
    note(`${why}, so these are its peers by when they were first seen in the range, newest first.`),
    table(peers.slice(0, MAX_ROWS), peers.length, [
      { title: 'Peer', cell: ({ host }) => hostLink(page, host) },
      {
        title: 'First seen in the range',
        cell: (peer) => timeLabel(page, peer.first_seen),
        numeric: true,
      },
    ]),
    sides.some(({ total }) => total > PEERS_SEARCHED) &&
      note(`Among the ${formatCount(PEERS_SEARCHED)} heaviest in each direction.`),
  ];
}

export function firstContactsPanel(page: Page, host: string): HTMLElement {
  return panel(page, {
    title: 'First contacts',
    follows: true,
    async load(ask) {
      const events = page.status.history
        ? await askEvents<ContactEvent>(ask, 'first_contact', host)
        : null;
      return events && events.total > 0 ? events : askPeers(page, ask, host);
    },
    draw: (answer) =>
      Array.isArray(answer) ? newestPeers(page, answer) : [contactTable(page, answer)],
  });
}
