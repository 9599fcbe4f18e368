import { messageOf, send } from '../api/client';
import type { ApiRequest } from '../api/request';
import type { Page } from '../page';
import { curlBox } from './curl';
import { button, el } from './dom';

const FORMATS = ['CSV', 'GraphML', 'DOT'];
const DOWNLOAD_START_MS = 60_000;

export function saveFile(name: string | undefined, content: Blob): void {
  const url = URL.createObjectURL(content);
  el('a', { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), DOWNLOAD_START_MS);
}

/** A plain link could not carry the token. Returns why the file is incomplete, if it is. */
async function download(request: ApiRequest): Promise<string | null> {
  const response = await send(request);
  saveFile(request.saveAs, await response.blob());
  if (response.headers.get('Hostgraph-Complete') !== 'false') return null;
  return (
    response.headers.get('Hostgraph-Incomplete-Because') ?? 'The file lacks part of the range.'
  );
}

export function incompleteMark(reason: string): HTMLElement {
  return el('p', 'caveat', el('span', 'badge warning', 'Incomplete'), el('span', '', reason));
}

export function exportBar(page: Page): HTMLElement {
  const requestFor = (label: string): ApiRequest => {
    const format = label.toLowerCase();
    return {
      path: 'edges',
      query: { ...page.scope.query, format },
      saveAs: `hostgraph-edges.${format}`,
    };
  };
  const progress = el('span', { class: 'hint', role: 'status' });
  const caveat = el('div', { role: 'status' });
  const save = (label: string): void => {
    progress.textContent = 'Exporting…';
    caveat.replaceChildren();
    download(requestFor(label)).then(
      (reason) => {
        progress.textContent = '';
        if (reason !== null) caveat.replaceChildren(incompleteMark(reason));
      },
      (error: unknown) => (progress.textContent = `The export failed: ${messageOf(error)}`),
    );
  };
  const curl = curlBox();
  curl.list(FORMATS.map(requestFor));
  const buttons = FORMATS.map((label) => button(label, () => save(label)));
  const header = el(
    'header',
    '',
    el('h2', '', 'Export'),
    el('span', 'hint', 'Every edge in the range'),
    el('div', 'actions', progress, ...buttons, curl.toggle),
  );
  return el('section', { class: 'panel', 'aria-label': 'Export' }, header, curl.box, caveat);
}
