import type { Edge, List } from '../../api/types';
import type { Page, View } from '../../page';
import { currentRoute, go, linkTo, linkWith, record } from '../../route';
import { button, type Child, el } from '../../ui/dom';
import { exportBar } from '../../ui/export';
import { select } from '../../ui/form';
import { formatBytes, formatCount, plural } from '../../ui/format';
import { panel } from '../../ui/panel';
import { barColumn, connectionsColumn, table } from '../../ui/table';
import { hostLink, note, noTraffic } from '../../ui/widgets';
import { mapCanvas } from './canvas';
import { type Group, groupHosts, labelOf, type MapNode, type Picture, pictureOf } from './model';

const EDGE_LIMITS = [100, 500, 2000, 10_000];
const DEFAULT_EDGE_LIMIT = 2000;
const MAX_LISTED_GROUPS = 300;
const FEW_GROUPS = 12;

/** Closed, a lone group would be a single dot, and a lone host would hide for nothing. */
function openedInUrl(groups: Group[]): Set<string> {
  const listed = currentRoute().params.get('open');
  const isSmall = groups.length <= FEW_GROUPS;
  const isOpen = ({ name, hosts }: Group): boolean =>
    listed === null
      ? groups.length === 1 || (isSmall && hosts.length === 1)
      : `,${listed},`.includes(`,${name},`);
  return new Set(groups.filter(isOpen).map(({ name }) => name));
}

function linkTable(page: Page, { links, totalLinks }: Picture): HTMLElement {
  const end = (node: MapNode): Child =>
    node.host === undefined
      ? el('span', `key ${node.group.tone}`, labelOf(node))
      : hostLink(page, node.host);
  return table(links, totalLinks, [
    { title: 'From', cell: ({ source }) => end(source) },
    { title: 'To', cell: ({ target }) => end(target) },
    connectionsColumn(),
    barColumn('Bytes', links, ({ bytes }) => bytes),
  ]);
}

function drawMap(page: Page, edges: List<Edge>, signal: AbortSignal): Child[] {
  const groups = groupHosts(edges.items, page.networkOf);
  const open = openedInUrl(groups);
  const links = el('div');
  const canvas = mapCanvas(
    ({ host, group }) => (host === undefined ? toggle(group) : go(linkTo('host', { host }))),
    signal,
  );
  const switches = groups.slice(0, MAX_LISTED_GROUPS).map((group) => {
    const control = button(el('span', `key ${group.tone}`, group.name), () => toggle(group));
    control.append(
      el('span', 'hint', `${plural(group.hosts.length, 'host')} · ${formatBytes(group.bytes)}`),
    );
    return { group, control };
  });

  function show(): void {
    const picture = pictureOf(edges.items, groups, open);
    canvas.show(picture);
    links.replaceChildren(linkTable(page, picture));
    for (const { group, control } of switches)
      control.setAttribute('aria-expanded', String(open.has(group.name)));
  }

  function toggle({ name }: Group): void {
    if (!open.delete(name)) open.add(name);
    record({ open: [...open].join(',') || ',' });
    show();
  }

  show();
  const side = el(
    'div',
    { class: 'groups', role: 'group', 'aria-label': 'Groups' },
    ...switches.map(({ control }) => control),
    groups.length > switches.length &&
      note(`The heaviest ${switches.length} of ${formatCount(groups.length)} groups.`),
  );
  const basis =
    edges.total > edges.items.length
      ? `the ${formatCount(edges.items.length)} heaviest of ${formatCount(edges.total)} edges`
      : `all ${plural(edges.total, 'edge')}`;
  return [
    el('div', 'map-layout', canvas.element, side),
    el('h3', '', `The links drawn, summed from ${basis}`),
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
      hint: 'By named network, otherwise by address block',
      controls: [chooser],
      load: (ask) => ask<List<Edge>>({ path: 'edges', query: { ...page.scope.query, limit } }),
      draw: (edges, signal) => (edges.total === 0 ? [noTraffic()] : drawMap(page, edges, signal)),
    });
    return [el('h1', 'unseen', 'Map'), map, exportBar(page)];
  },
};
