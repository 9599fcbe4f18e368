import type { Ask } from '../../api/ask';
import { hostSegment } from '../../api/request';
import type { ContactEvent, Direction, List, Peer } from '../../api/types';
import type { Page } from '../../page';
import type { Child } from '../../ui/dom';
import { formatCount } from '../../ui/format';
import { pagedPanel, type Slice } from '../../ui/paging';
import { table } from '../../ui/table';
import { emptyState, hostLink, note, timeLabel } from '../../ui/widgets';
import { askEvents, contactTable } from '../events';

const PEERS_SEARCHED = 1000;

const firstSeen = (peer: Peer): number => Date.parse(peer.first_seen ?? '');

type NewestPeers = List<Peer> & { isCutShort: boolean };

async function askNewestPeers(
  page: Page,
  ask: Ask,
  host: string,
  { limit, offset }: Slice,
): Promise<NewestPeers> {
  const side = (direction: Direction): Promise<List<Peer>> =>
    ask({
      path: `hosts/${hostSegment(host)}/peers`,
      query: { ...page.scope.query, direction, limit: PEERS_SEARCHED },
    });
  const sides = await Promise.all([side('out'), side('in')]);
  const newestFirst = sides
    .flatMap(({ items }) => items)
    .sort((a, b) => firstSeen(b) - firstSeen(a));
  // A later entry replaces an earlier one, which leaves each peer's oldest direction.
  const peers = [...new Map(newestFirst.map((peer) => [peer.host, peer])).values()].sort(
    (a, b) => firstSeen(b) - firstSeen(a),
  );
  return {
    items: peers.slice(offset, offset + limit),
    total: peers.length,
    isCutShort: sides.some(({ total }) => total > PEERS_SEARCHED),
  };
}

function peerTable(page: Page, { items, isCutShort }: NewestPeers): Child[] {
  if (items.length === 0) return [emptyState('No peers')];
  const why = page.status.history
    ? 'History has no first-contact event for this host'
    : 'History is off';
  return [
    note(`${why}, so these are its peers by when they were first seen in the range, newest first.`),
    table(items, items.length, [
      { title: 'Peer', cell: ({ host }) => hostLink(page, host) },
      {
        title: 'First seen in the range',
        cell: (peer) => timeLabel(page, peer.first_seen),
        numeric: true,
      },
    ]),
    isCutShort && note(`Among the ${formatCount(PEERS_SEARCHED)} heaviest in each direction.`),
  ];
}

export function firstContactsPanel(page: Page, host: string): HTMLElement {
  return pagedPanel<List<ContactEvent> | NewestPeers>(page, {
    title: 'First contacts',
    key: 'contacts',
    follows: true,
    async load(ask, slice) {
      const events = page.status.history
        ? await askEvents<ContactEvent>(ask, 'first_contact', { host, ...slice })
        : null;
      return events && events.total > 0 ? events : askNewestPeers(page, ask, host, slice);
    },
    draw: (answer) =>
      'isCutShort' in answer ? peerTable(page, answer) : [contactTable(page, answer)],
  });
}
