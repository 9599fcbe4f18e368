import type { Edge, List } from '../../api/types';
import type { Page, View } from '../../page';
import { currentRoute, go, linkTo, linkWith, record } from '../../route';
import { type Child, el, present } from '../../ui/dom';
import { exportBar } from '../../ui/export';
import { select } from '../../ui/form';
import { formatBytes, formatCount, plural } from '../../ui/format';
import { panel } from '../../ui/panel';
import { pagedTable } from '../../ui/paging';
import { barColumn } from '../../ui/table';
import { hostLink, note, noTraffic } from '../../ui/widgets';
import { mapCanvas } from './canvas';
import { groupList } from './group_list';
import { type Group, groupHosts, isOutside } from './groups';
import { labelOf, type MapLink, type MapNode, openAtFirst, type Picture, pictureOf } from './model';

const EDGE_LIMITS = [100, 500, 2000, 10_000];
const DEFAULT_EDGE_LIMIT = 2000;

function openedInUrl(groups: Group[]): Set<string> {
  const listed = currentRoute().params.get('open');
  return listed === null ? openAtFirst(groups) : new Set(listed.split(',').filter(Boolean));
}

function linkTable(page: Page, links: MapLink[]): HTMLElement {
  const end = (node: MapNode): Child => {
    if (node.host !== undefined) return hostLink(page, node.host);
    const [name, size] = labelOf(node, page);
    return el('span', 'named', el('bdi', `key ${node.group.tone}`, name), el('span', 'hint', size));
  };
  return pagedTable(links, [
    { title: 'From', cell: ({ source }) => end(source) },
    { title: 'To', cell: ({ target }) => end(target) },
    {
      title: 'Connections',
      // A connection counts on its client's link, so a link of replies has none.
      cell: ({ connections }) => (connections > 0 ? formatCount(connections) : '–'),
      numeric: true,
      minor: true,
    },
    barColumn('Bytes', links, ({ bytes }) => bytes),
  ]);
}

function partMark(text: string): HTMLElement {
  return el('p', 'caveat', el('span', 'badge warning', 'Largest only'), el('span', '', text));
}

/** A site's own public addresses, as are usual with IPv6, pass for the Internet. */
function publicHostsNote(edges: Edge[], groups: Group[]): Child {
  const advice =
    'If yours have public addresses, list them as the network “local” in the settings.';
  if (groups.every(isOutside)) return note(`No host here is local. ${advice}`);
  const internet = new Set(groups.flatMap(({ zone, hosts }) => (zone === 'internet' ? hosts : [])));
  return (
    edges.some(({ src, dst }) => internet.has(src) && internet.has(dst)) &&
    note(`Some traffic has both ends among the Internet’s hosts. ${advice}`)
  );
}

/** What the map rests on, and what it leaves out. */
function basisOf({ items, total }: List<Edge>, groups: Group[]): Child[] {
  const hosts = groups.reduce((sum, group) => sum + group.hosts.length, 0);
  const bytes = items.reduce((sum, edge) => sum + edge.bytes, 0);
  return [
    el(
      'p',
      'map-totals',
      `${plural(hosts, 'host')} · ${plural(items.length, 'edge')} · ${formatBytes(bytes)}`,
    ),
    total > items.length &&
      partMark(
        `The map and its figures hold the ${formatCount(items.length)} heaviest of ${formatCount(total)} edges.`,
      ),
    publicHostsNote(items, groups),
  ];
}

function undrawnMark({ links, allLinks }: Picture): Child {
  return (
    allLinks.length > links.length &&
    partMark(
      `${links.length} of ${formatCount(allLinks.length)} links are drawn. The table below has them all.`,
    )
  );
}

function drawMap(page: Page, edges: List<Edge>, signal: AbortSignal): Child[] {
  const groups = groupHosts(edges.items, page);
  const open = openedInUrl(groups);
  const [undrawn, links] = [el('div'), el('div', 'map-links')];
  const list = groupList(groups, toggle);
  const canvas = mapCanvas((node) => labelOf(node, page), follow, signal);

  function show(): void {
    const picture = pictureOf(edges.items, groups, open);
    canvas.show(picture);
    list.mark(open);
    undrawn.replaceChildren(...present([undrawnMark(picture)]));
    links.replaceChildren(el('h3', '', 'Links'), linkTable(page, picture.allLinks));
  }

  function toggle({ key }: Group): void {
    if (!open.delete(key)) open.add(key);
    record({ open: [...open].join(',') || ',' });
    show();
  }

  function follow({ host, folded, group }: MapNode): void {
    if (host !== undefined) go(linkTo('host', { host }));
    else if (folded) list.focus(group);
    else toggle(group);
  }

  show();
  return [
    ...basisOf(edges, groups),
    undrawn,
    el('div', 'map-layout', canvas.element, list.element),
    links,
  ];
}

export const mapView: View = {
  name: 'map',
  title: 'Map',
  render(page) {
    const limit =
      EDGE_LIMITS.find((each) => String(each) === page.params.get('edges')) ?? DEFAULT_EDGE_LIMIT;
    const choices = EDGE_LIMITS.map((each): [string, string] => [
      String(each),
      `${formatCount(each)} heaviest edges`,
    ]);
    const chooser = select('edge-limit', choices, String(limit), (edges) =>
      go(linkWith({ edges })),
    );
    chooser.ariaLabel = 'Edges to draw from';
    const map = panel(page, {
      title: 'Host map',
      hint: 'Your hosts by network, the Internet by owner',
      controls: [chooser],
      load: (ask) => ask<List<Edge>>({ path: 'edges', query: { ...page.scope.query, limit } }),
      draw: (edges, signal) => (edges.total === 0 ? [noTraffic()] : drawMap(page, edges, signal)),
    });
    return [el('h1', 'unseen', 'Map'), map, exportBar(page)];
  },
};
