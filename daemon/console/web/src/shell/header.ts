import { isAddress } from '../api/networks';
import type { Status } from '../api/types';
import type { View } from '../page';
import { go, linkTo } from '../route';
import { button, el, svg } from '../ui/dom';
import { form, textInput } from '../ui/form';
import { dateAndTime } from '../ui/format';
import { toggleTheme } from '../ui/theme';
import { showKeys } from './keys';

const STATE_LABELS = { reading: 'Reading', done: 'Replay', live: 'Live' };

export interface Header {
  element: HTMLElement;
  showViews: (views: readonly View[], current: string) => void;
  /** Null while the daemon does not answer. */
  showStatus: (status: Status | null) => void;
}

function logo(): SVGElement {
  const dot = (cx: number, cy: number, kind = ''): SVGElement =>
    svg('circle', { cx, cy, r: 3.5, class: kind });
  return svg(
    'svg',
    { viewBox: '0 0 24 24', 'aria-hidden': 'true' },
    svg('path', { d: 'M5 18 11 6l8 9' }),
    dot(5, 18),
    dot(11, 6),
    dot(19, 15, 'last'),
  );
}

function hostSearch(): HTMLElement {
  const input = textInput('search', '', 'Address, prefix or name   /');
  input.ariaLabel = 'Search for a host';
  const open = (): void => {
    const typed = input.value.trim();
    if (typed === '') return;
    go(isAddress(typed) ? linkTo('host', { host: typed }) : linkTo('search', { q: typed }));
    input.value = '';
    input.blur();
  };
  return form('search', open, input);
}

export function createHeader(): Header {
  const nav = el('nav', { 'aria-label': 'Views' });
  const state = el('span', 'state');
  const element = el(
    'header',
    'top',
    el('a', { class: 'brand', href: '#/overview' }, logo(), 'hostgraph'),
    nav,
    hostSearch(),
    state,
    button('◐', toggleTheme, {
      class: 'quiet',
      'aria-label': 'Light or dark',
      title: 'Light or dark (t)',
    }),
    button('?', showKeys, { class: 'quiet', 'aria-label': 'Keys', title: 'Keys (?)' }),
  );
  return {
    element,
    showViews(views, current) {
      nav.replaceChildren(
        ...views.map(({ name, title }) =>
          el('a', { href: linkTo(name), 'aria-current': name === current && 'page' }, title),
        ),
      );
    },
    showStatus(status) {
      state.className = `state key ${status?.state ?? 'down'}`;
      const clock = status?.clock ? ` · ${dateAndTime(status.clock)} UTC` : '';
      state.textContent = status ? STATE_LABELS[status.state] + clock : 'Not connected';
    },
  };
}
