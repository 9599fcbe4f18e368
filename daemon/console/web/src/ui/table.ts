import type { Page } from '../page';
import { type Child, el } from './dom';
import { formatBytes, formatCount } from './format';
import { hostLink, note } from './widgets';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => Child;
  numeric?: boolean;
}

/** `total` is how many rows there are, shown or not. */
export function table<Row>(rows: Row[], total: number, columns: Column<Row>[]): HTMLElement {
  const alignment = (column: Column<Row>): string => (column.numeric ? 'numeric' : '');
  const head = el(
    'tr',
    '',
    ...columns.map((column) => el('th', { scope: 'col', class: alignment(column) }, column.title)),
  );
  const body = rows.map((row) =>
    el('tr', '', ...columns.map((column) => el('td', alignment(column), column.cell(row)))),
  );
  return el(
    'div',
    '',
    el('div', 'table-scroll', el('table', '', el('thead', '', head), el('tbody', '', ...body))),
    total > rows.length && note(`Showing ${formatCount(rows.length)} of ${formatCount(total)}.`),
  );
}

export function hostColumns(page: Page): Column<{ host: string }>[] {
  return [
    { title: 'Host', cell: ({ host }) => hostLink(page, host) },
    { title: 'Network', cell: ({ host }) => page.networkOf(host)?.name ?? 'other' },
  ];
}

export function connectionsColumn(title = 'Connections'): Column<{ connections: number }> {
  return { title, cell: ({ connections }) => formatCount(connections), numeric: true };
}

/** A figure beside a bar that compares it with the largest of the rows. */
export function barColumn<Row>(
  title: string,
  rows: Row[],
  valueOf: (row: Row) => number,
  format: (value: number) => string = formatBytes,
): Column<Row> {
  const largest = Math.max(...rows.map(valueOf)) || 1;
  const cell = (row: Row): HTMLElement => {
    const bar = el('span');
    bar.style.width = `${(100 * valueOf(row)) / largest}%`;
    return el(
      'span',
      'measure',
      el('span', 'bar', bar),
      el('span', 'figure', format(valueOf(row))),
    );
  };
  return { title, cell, numeric: true };
}
