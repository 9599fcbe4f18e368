import type { Source, Status } from '../../api/types';
import type { Page } from '../../page';
import { type Child, el } from '../../ui/dom';
import { formatBytes, formatCount, plural } from '../../ui/format';
import { panel } from '../../ui/panel';
import { table } from '../../ui/table';
import { note, timeLabel } from '../../ui/widgets';
import { askSensors, sendingState, sensorTable } from './archive';

const MAX_SOURCES = 50;

function reasons(counts: Record<string, number>): string {
  const seen = Object.entries(counts).filter(([, count]) => count > 0);
  return (
    seen
      .map(([reason, count]) => `${formatCount(count)} ${reason.replaceAll('_', ' ')}`)
      .join(', ') || '0'
  );
}

function isTroubled(source: Source): boolean {
  return (
    source.state === 'down' ||
    source.warning !== null ||
    Object.values(source.dropped).some((count) => count > 0)
  );
}

function stateBadge(source: Source): HTMLElement {
  return el(
    'span',
    `badge ${source.state === 'down' ? 'bad' : isTroubled(source) ? 'warning' : 'good'}`,
    source.state,
  );
}

function historyNote(page: Page, history: Status['history']): Child {
  if (!history) return null;
  if (history.error !== null)
    return el('p', 'failure', `History cannot be written: ${history.error}`);
  return note(
    `History takes ${formatBytes(history.disk_bytes)}. Saved until: `,
    timeLabel(page, history.saved_until),
  );
}

export function sourcesPanel(page: Page): HTMLElement {
  return panel(page, {
    title: 'Sources',
    hint: 'Since the start',
    follows: true,
    load: (ask) =>
      Promise.all([
        ask<Status>({ path: 'status' }),
        page.scope.tier.hasSensors ? askSensors(ask) : null,
      ]),
    draw([{ sources, history, archive, hosts, edges, version }, sensors]) {
      const troubledFirst = [...sources].sort(
        (a, b) => Number(isTroubled(b)) - Number(isTroubled(a)),
      );
      return [
        sources.length === 0
          ? note('This daemon captures nothing.')
          : table(troubledFirst.slice(0, MAX_SOURCES), sources.length, [
              {
                title: 'Source',
                cell: ({ name, warning }) =>
                  el(
                    'div',
                    'source',
                    el('span', 'mono', name),
                    warning !== null && el('div', 'source-warning', warning),
                  ),
              },
              { title: 'Kind', cell: ({ kind }) => kind, minor: true },
              { title: 'State', cell: stateBadge },
              {
                title: 'Packets',
                cell: ({ packets }) => formatCount(packets),
                numeric: true,
                minor: true,
              },
              {
                title: 'Bytes',
                cell: ({ bytes }) => formatBytes(bytes),
                numeric: true,
                minor: true,
              },
              { title: 'Late', cell: ({ late }) => formatCount(late), numeric: true, minor: true },
              { title: 'Skipped', cell: ({ skipped }) => reasons(skipped), numeric: true },
              { title: 'Dropped', cell: ({ dropped }) => reasons(dropped), numeric: true },
            ]),
        note(
          `hostgraph ${version} holds ${plural(hosts, 'host')} and ${plural(edges, 'edge')} in its window.`,
        ),
        historyNote(page, history),
        ...sendingState(page, archive),
        sensors !== null && sensorTable(page, sensors),
      ];
    },
  });
}
