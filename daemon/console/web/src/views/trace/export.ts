import type { Ask } from '../../api/ask';
import { messageOf } from '../../api/client';
import type { Page } from '../../page';
import { button, el } from '../../ui/dom';
import { incompleteMark, saveFile } from '../../ui/export';
import { csvOf, jsonOf, svgOf } from './files';
import type { Report } from './report';

const FORMATS: [label: string, file: string, write: (report: Report) => string][] = [
  ['Hosts CSV', 'hostgraph-trace-hosts.csv', ({ hosts }) => csvOf(hosts)],
  ['Hops CSV', 'hostgraph-trace-hops.csv', ({ hops }) => csvOf(hops)],
  ['JSON', 'hostgraph-trace.json', jsonOf],
];

/** The buttons that save a trace. Its report is asked for at the first click, and only once. */
export function exportRow(
  page: Page,
  picture: HTMLElement,
  askReport: (ask: Ask) => Promise<Report>,
): HTMLElement {
  const progress = el('span', { class: 'hint', role: 'status' });
  const caveats = el('div', { role: 'status' });
  let asked: Promise<Report> | undefined;

  async function save(file: string, write: (report: Report) => string): Promise<void> {
    progress.textContent = 'Exporting…';
    try {
      const report = await (asked ??= askReport(page.ask));
      saveFile(file, new Blob([write(report)]));
      caveats.replaceChildren(...report.gaps.map(incompleteMark));
      progress.textContent = '';
    } catch (error) {
      asked = undefined;
      progress.textContent = `The export failed: ${messageOf(error)}`;
    }
  }

  const diagram = picture.querySelector('svg');
  const buttons = el(
    'div',
    { class: 'trace-export', role: 'group', 'aria-label': 'Export this trace' },
    el('h3', '', 'Export'),
    ...FORMATS.map(([label, file, write]) => button(label, () => void save(file, write))),
    diagram && button('SVG', () => saveFile('hostgraph-trace.svg', new Blob([svgOf(diagram)]))),
    progress,
  );
  return el('div', '', buttons, caveats);
}
