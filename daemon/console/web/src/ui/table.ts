import type { Page } from '../page';
import { type Child, el } from './dom';
import { formatBytes, formatCount } from './format';
import { nameLabel, networkNameOf } from './hosts';
import { hostLink, note } from './widgets';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => Child;
  numeric?: boolean;
  /** A phone has no room for it. */
  minor?: boolean;
}

/** `total` is how many rows there are, shown or not. */
export function table<Row>(rows: Row[], total: number, columns: Column<Row>[]): HTMLElement {
  const classOf = (column: Column<Row>): string =>
    [column.numeric && 'numeric', column.minor && 'minor'].filter(Boolean).join(' ');
  const head = el(
    'tr',
    '',
    ...columns.map((column) => el('th', { scope: 'col', class: classOf(column) }, column.title)),
  );
  const body = rows.map((row) =>
    el('tr', '', ...columns.map((column) => el('td', classOf(column), column.cell(row)))),
  );
  return el(
    'div',
    '',
    el('div', 'table-scroll', el('table', '', el('thead', '', head), el('tbody', '', ...body))),
    total > rows.length && note(`Showing ${formatCount(rows.length)} of ${formatCount(total)}.`),
  );
}

export function networkColumn(page: Page): Column<{ host: string }> {
  const cell = ({ host }: { host: string }): Child =>
    nameLabel(page.about.get(host)?.organization) || (networkNameOf(page, host) ?? '–');
  return { title: 'Network', cell, minor: true };
}

export function hostColumns(page: Page): Column<{ host: string }>[] {
  return [{ title: 'Host', cell: ({ host }) => hostLink(page, host) }, networkColumn(page)];
}

export function connectionsColumn(title = 'Connections'): Column<{ connections: number }> {
  return { title, cell: ({ connections }) => formatCount(connections), numeric: true, minor: true };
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
    const bar = el('span', { hidden: valueOf(row) === 0 });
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
