// The page of one conversation. It shows every outcome, whatever the scope bar had chosen.
import { ALL_TRAFFIC, INITIATED } from '../../api/outcomes';
import type { Query } from '../../api/request';
import type { Conversation, List } from '../../api/types';
import type { Page, View } from '../../page';
import { linkTo } from '../../route';
import { trafficChart } from '../../ui/chart';
import { type Child, el } from '../../ui/dom';
import { formatBytes, formatCount, plural } from '../../ui/format';
import { packetsPanel } from '../../ui/packet_filter';
import { pagedPanel } from '../../ui/paging';
import { panel } from '../../ui/panel';
import { type Line, loadTimeline } from '../../ui/timeline';
import {
  emptyState,
  heading,
  hostLink,
  linkButton,
  namedService,
  stats,
  timeLabel,
} from '../../ui/widgets';
import { conversationTable, OUTCOMES } from './table';

type Key = Pick<Conversation, 'client' | 'server' | 'service'>;

/** As a filter, a bare protocol would stand for all its ports. */
function onlyService(service: string): string {
  return /^(tcp|udp|sctp)$/.test(service) ? `${service},!${service}/1-65535` : service;
}

function linesOf({ client, server, service }: Key): Line[] {
  const forth: Query = { src: client, dst: server, service: onlyService(service) };
  const back: Query = { ...forth, src: server, dst: client };
  return [
    { label: 'Sent', colour: 'accent', query: { ...forth, ...INITIATED } },
    {
      label: 'Received',
      colour: 'second',
      query: { ...back, ...ALL_TRAFFIC },
      // What the server began is a conversation of its own.
      less: { ...back, ...INITIATED },
    },
  ];
}

function figures(page: Page, conversation: Conversation): HTMLElement[] {
  const { client, server, service, name, sent, received, connections } = conversation;
  const amount = ({ bytes, packets }: Conversation['sent']): Child =>
    el('span', '', formatBytes(bytes), el('small', 'hint', ` ${plural(packets, 'packet')}`));
  const ends = stats(
    ['Client', hostLink(page, client)],
    ['Server', hostLink(page, server)],
    ['Service', namedService(el('span', 'service', service), name)],
  );
  ends.classList.add('facts');
  return [
    ends,
    stats(
      ['Sent by the client', amount(sent)],
      ['Received', amount(received)],
      ...OUTCOMES.filter((outcome) => outcome === 'answered' || connections[outcome] > 0).map(
        (outcome): [string, Child] => [
          `Connections, ${outcome}`,
          formatCount(connections[outcome]),
        ],
      ),
      ['First seen', timeLabel(page, conversation.first_seen)],
      ['Last seen', timeLabel(page, conversation.last_seen)],
    ),
  ];
}

function trafficPanel(page: Page, key: Key): HTMLElement {
  const query = {
    ...page.scope.query,
    ...ALL_TRAFFIC,
    ...key,
    service: onlyService(key.service),
    limit: 1,
  };
  return panel(page, {
    title: 'Traffic',
    hint: 'Drag across the chart to set the range',
    follows: true,
    load: (ask) =>
      Promise.all([
        ask<List<Conversation>>({ path: 'conversations', query }),
        loadTimeline(page, ask, linesOf(key)),
      ]),
    draw([{ items, total }, timeline], signal) {
      const [conversation] = items;
      if (!conversation)
        return [emptyState('No such conversation', 'It has no traffic in this range.')];
      if (total > 1)
        return [emptyState('This names several conversations', 'Open one of those below.')];
      return [...figures(page, conversation), timeline && trafficChart(timeline, [], signal)];
    },
  });
}

function betweenPanel(page: Page, { client, server }: Key): HTMLElement {
  const both = `${client},${server}`;
  const query = { ...page.scope.query, ...ALL_TRAFFIC, service: null, client: both, server: both };
  return pagedPanel(page, {
    title: 'All between these hosts',
    key: 'between',
    follows: true,
    load: (ask, slice) =>
      ask<List<Conversation>>({ path: 'conversations', query: { ...query, ...slice } }),
    draw: ({ items, total }) => [total === 0 ? emptyState('None') : conversationTable(page, items)],
  });
}

export const conversationView: View = {
  name: 'conversation',
  title: 'Conversation',
  choosesTraffic: true,
  choosesService: true,
  hostParameters: ['client', 'server'],
  render(page) {
    const [client, server, service] = ['client', 'server', 'via'].map((name) =>
      page.params.get(name),
    );
    if (!client || !server || !service)
      return [emptyState('No conversation is chosen', 'Open one from the list of conversations.')];
    const key = { client, server, service };
    return [
      heading(
        'Conversation',
        `All traffic between this client and ${service} on this server, in both directions.`,
        linkButton(
          'Who else uses this service here?',
          linkTo('conversations', { server, service }),
        ),
      ),
      trafficPanel(page, key),
      packetsPanel(page, { host: client, peer: server, services: [service] }, [
        '--client',
        client,
        '--server',
        server,
        '--service',
        onlyService(service),
      ]),
      betweenPanel(page, key),
    ];
  },
};
