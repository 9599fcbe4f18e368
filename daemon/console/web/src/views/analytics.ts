import type { Query } from '../api/request';
import type { Component, List, Score } from '../api/types';
import type { Page, View } from '../page';
import { go, linkWith } from '../route';
import { type Child, el } from '../ui/dom';
import { form, textInput } from '../ui/form';
import { formatCount } from '../ui/format';
import { pagedPanel } from '../ui/paging';
import { panel } from '../ui/panel';
import { barColumn, hostColumns, table } from '../ui/table';
import { columns, heading, hostLink, note, noTraffic, stats } from '../ui/widgets';

const MEMBERS_SHOWN = 3;

function formatScore(score: number): string {
  return score.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
}

function scorePanel(
  page: Page,
  title: string,
  hint: string,
  query: Query = {},
  controls: Child[] = [],
): HTMLElement {
  return pagedPanel(page, {
    title,
    hint,
    controls,
    key: title.toLowerCase(),
    load: (ask, slice) =>
      ask<List<Score>>({
        path: `analytics/${title.toLowerCase()}`,
        query: { ...page.scope.query, ...query, ...slice },
      }),
    draw: ({ items, total }) => [
      total === 0
        ? noTraffic()
        : table(items, items.length, [
            ...hostColumns(page),
            barColumn('Score', items, ({ score }) => score, formatScore),
          ]),
    ],
  });
}

function betweennessPanel(page: Page): HTMLElement {
  const source = page.params.get('source');
  const input = textInput('betweenness-source', source, 'from all hosts');
  input.ariaLabel = 'Only paths from this host';
  const chooser = form('', () => go(linkWith({ source: input.value.trim() })), input);
  return scorePanel(page, 'Betweenness', 'The stepping stones', { source }, [chooser]);
}

function componentsPanel(page: Page): HTMLElement {
  const members = ({ hosts, size }: Component): HTMLElement =>
    el(
      'span',
      'chain members',
      ...hosts.slice(0, MEMBERS_SHOWN).map((host) => hostLink(page, host)),
      size > MEMBERS_SHOWN && el('span', 'hint', `+${formatCount(size - MEMBERS_SHOWN)}`),
    );
  return pagedPanel(page, {
    title: 'Components',
    hint: 'Islands with no traffic between them',
    key: 'components',
    load: (ask, slice) =>
      ask<List<Component>>({
        path: 'analytics/components',
        query: { ...page.scope.query, ...slice },
      }),
    draw: ({ items, total }) => [
      total === 0
        ? noTraffic()
        : table(items, items.length, [
            { title: 'Lowest addresses', cell: members },
            barColumn('Hosts', items, ({ size }) => size, formatCount),
          ]),
    ],
  });
}

function trianglesPanel(page: Page): HTMLElement {
  return panel(page, {
    title: 'Triangles',
    load: (ask) => ask<{ count: number }>({ path: 'analytics/triangles', query: page.scope.query }),
    draw: ({ count }) => [
      stats(['Three hosts that all talk to each other', formatCount(count)]),
      note('Clients and servers alone make none. They appear where peers talk among themselves.'),
    ],
  });
}

export const analyticsView: View = {
  name: 'analytics',
  title: 'Analytics',
  hostParameters: ['source'],
  render: (page) => [
    heading('Analytics', 'The shape of the graph that the range and the filters leave.'),
    columns(
      'even',
      scorePanel(page, 'PageRank', 'The hosts that traffic leads to'),
      betweennessPanel(page),
    ),
    columns('wide-narrow', componentsPanel(page), trianglesPanel(page)),
  ],
};
