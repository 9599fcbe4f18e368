import { hostSegment } from '../../api/request';
import type { Direction, HostTotals, List, Peer, WatchEvent } from '../../api/types';
import type { Page, View } from '../../page';
import { linkTo } from '../../route';
import { bySensor } from '../../ui/by_sensor';
import { trafficChart } from '../../ui/chart';
import { formatBytes, formatCount } from '../../ui/format';
import { panel } from '../../ui/panel';
import { barColumn, connectionsColumn, table } from '../../ui/table';
import { type Line, loadTimeline } from '../../ui/timeline';
import {
  columns,
  emptyState,
  heading,
  hostLink,
  linkButton,
  note,
  noTraffic,
  stats,
  timeLabel,
} from '../../ui/widgets';
import { askEvents, watchList } from '../events';
import { firstContactsPanel } from './first_contacts';
import { attemptsPanel, servicesPanel } from './services';

const MAX_PEERS = 100;

function totalsOf(page: Page, totals: HostTotals): HTMLElement {
  const { out, in: received } = totals;
  if (page.scope.tier.totalsOnly) {
    return stats(
      ['Sent, at most', formatBytes(out.bytes)],
      ['Received, at most', formatBytes(received.bytes)],
      ['Packets out, at most', formatCount(out.packets)],
      ['Packets in, at most', formatCount(received.packets)],
    );
  }
  return stats(
    ['Sent', formatBytes(out.bytes)],
    ['Received', formatBytes(received.bytes)],
    ['Peers out', formatCount(out.peers ?? 0)],
    ['Peers in', formatCount(received.peers ?? 0)],
    ['Connections out', formatCount(out.connections)],
    ['Connections in', formatCount(received.connections)],
    ['First seen', timeLabel(page, totals.first_seen)],
    ['Last seen', timeLabel(page, totals.last_seen)],
  );
}

function trafficPanel(page: Page, host: string): HTMLElement {
  const { totalsOnly } = page.scope.tier;
  const lines: Line[] = [
    { label: 'Sent', colour: 'accent', query: { src: host } },
    { label: 'Received', colour: 'second', query: { dst: host } },
  ];
  return panel(page, {
    title: 'Traffic',
    hint: totalsOnly ? '' : 'Drag across the chart to set the range',
    follows: true,
    load: (ask) =>
      Promise.all([
        ask<HostTotals>({ path: `hosts/${hostSegment(host)}`, query: page.scope.query }),
        totalsOnly ? null : loadTimeline(page, ask, lines),
      ]),
    draw: ([totals, timeline], signal) => [
      totalsOf(page, totals),
      totalsOnly
        ? note('This tier knows no peers, services or times.')
        : timeline
          ? trafficChart(timeline, [], signal)
          : noTraffic(),
    ],
  });
}

function peersPanel(page: Page, host: string, direction: Direction): HTMLElement {
  return panel(page, {
    title: direction === 'out' ? 'Sends to' : 'Receives from',
    hint: `Connections are those that ${direction === 'out' ? 'this host' : 'the peer'} began`,
    follows: true,
    load: (ask) =>
      ask<List<Peer>>({
        path: `hosts/${hostSegment(host)}/peers`,
        query: { ...page.scope.query, direction, limit: MAX_PEERS },
      }),
    draw: ({ items, total }) => [
      total === 0
        ? emptyState('No peers')
        : table(items, total, [
            { title: 'Peer', cell: (peer) => hostLink(page, peer.host) },
            { title: 'First seen', cell: (peer) => timeLabel(page, peer.first_seen) },
            { title: 'Last seen', cell: (peer) => timeLabel(page, peer.last_seen) },
            connectionsColumn(),
            bySensor(
              page,
              barColumn('Bytes', items, ({ bytes }) => bytes),
              (peer) => (direction === 'out' ? [host, peer.host] : [peer.host, host]),
            ),
          ]),
    ],
  });
}

function watchesPanel(page: Page, host: string): HTMLElement {
  return panel(page, {
    title: 'Watch events',
    hint: 'In any range',
    follows: true,
    load: (ask) => askEvents<WatchEvent>(ask, 'watch', host),
    draw: (events) => [
      events.total === 0 ? emptyState('No watch has named this host') : watchList(page, events),
    ],
  });
}

export const hostView: View = {
  name: 'host',
  title: 'Host',
  totalsSuffice: () => true,
  render(page) {
    const host = page.params.get('host');
    if (!host) return [emptyState('No host is chosen', 'Press / and type an address or a name.')];
    const network = page.networkOf(host);
    const top = heading(
      host,
      network ? `A host in ${network.name}` : 'A host in no named network',
      linkButton('Who could have reached it?', linkTo('trace', { src: host, direction: 'in' })),
      linkButton('Trace from here', linkTo('trace', { src: host }), 'primary'),
    );
    if (page.scope.tier.totalsOnly) return [top, trafficPanel(page, host)];
    return [
      top,
      trafficPanel(page, host),
      columns('even', peersPanel(page, host, 'out'), peersPanel(page, host, 'in')),
      columns('even', servicesPanel(page, host, 'out'), servicesPanel(page, host, 'in')),
      columns('even', attemptsPanel(page, host, 'out'), attemptsPanel(page, host, 'in')),
      columns('even', firstContactsPanel(page, host), watchesPanel(page, host)),
    ];
  },
};
