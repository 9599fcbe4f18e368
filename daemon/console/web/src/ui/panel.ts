import { type Ask, described } from '../api/ask';
import { messageOf } from '../api/client';
import type { ApiRequest } from '../api/request';
import { asksArchive } from '../api/sensors';
import type { Coverage } from '../api/types';
import type { Page } from '../page';
import { coverageMarks } from './coverage';
import { curlBox } from './curl';
import { button, type Child, el, keepingFocus, present } from './dom';

export type { Ask };

export interface PanelSpec<Data> {
  title: string;
  hint?: string;
  controls?: Child[];
  /** Whether it reloads by itself when traffic arrives. If not, or on the archive, it offers to. */
  follows?: boolean;
  load: (ask: Ask) => Promise<Data>;
  /** The signal fires when this drawing is replaced. */
  draw: (data: Data, signal: AbortSignal, reload: () => void) => Child[];
}

/** Drawing anew would take away the reader's place. */
function isInUse(body: HTMLElement): boolean {
  const isScrolled = [...body.querySelectorAll('.table-scroll, ol')].some(
    (list) => list.scrollTop > 0,
  );
  return isScrolled || body.querySelector(':focus-visible, :active, a:hover') !== null;
}

/** A card for one answer, with its loading and error states, caveats and curl commands. */
export function panel<Data>(page: Page, spec: PanelSpec<Data>): HTMLElement {
  const curl = curlBox();
  const caveats = el('div');
  const body = el('div', 'panel-body', el('div', { class: 'loading', role: 'status' }, 'Loading…'));
  const update = button('Update', () => void reload(), {
    class: 'quiet update',
    hidden: true,
    title: 'New traffic has arrived',
  });
  const header = el(
    'header',
    '',
    el('h2', '', spec.title),
    el('span', 'hint', spec.hint),
    el('div', 'actions', update, ...(spec.controls ?? []), curl.toggle),
  );
  const section = el(
    'section',
    { class: 'panel', 'aria-label': spec.title },
    header,
    curl.box,
    caveats,
    body,
  );
  let drawing = new AbortController();
  let drawnData = '';
  let isCostly = false;
  // Asked again, as for another page, while an answer was on its way.
  let isOutdated = false;
  page.signal.addEventListener('abort', () => drawing.abort());

  function show(content: (signal: AbortSignal) => Child[]): void {
    drawing.abort();
    drawing = new AbortController();
    keepingFocus(() => body.replaceChildren(...present(content(drawing.signal))));
  }

  async function reload(): Promise<void> {
    if (section.ariaBusy === 'true') {
      isOutdated = true;
      return;
    }
    section.ariaBusy = 'true';
    update.hidden = true;
    const requests: ApiRequest[] = [];
    const answers: Coverage[] = [];
    const ask: Ask = async <Answer extends object>(request: ApiRequest) => {
      requests.push(described(request));
      isCostly ||= asksArchive(request);
      const answer = await page.ask<Answer>(request);
      answers.push(answer);
      return answer;
    };
    try {
      const data = await spec.load(ask);
      page.signal.throwIfAborted();
      const fresh = JSON.stringify(data);
      if (fresh !== drawnData) show((signal) => spec.draw(data, signal, () => void reload()));
      drawnData = fresh;
    } catch (error) {
      if (page.signal.aborted) return;
      drawnData = '';
      show(() => [
        el(
          'div',
          { class: 'failure', role: 'alert' },
          el('span', '', messageOf(error)),
          button('Try again', () => void reload()),
        ),
      ]);
    }
    curl.list(requests);
    caveats.replaceChildren(...coverageMarks(answers));
    section.ariaBusy = 'false';
    if (!isOutdated) return;
    isOutdated = false;
    await reload();
  }

  page.followers.push(async () => {
    if (spec.follows && !isCostly && !isInUse(body)) await reload();
    else update.hidden = false;
  });
  void reload();
  return section;
}
