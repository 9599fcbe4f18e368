import { go, linkTo, linkWith } from '../route';
import { button, el } from '../ui/dom';
import { toggleTheme } from '../ui/theme';
import { VIEWS } from '../views/all';

interface Shortcut {
  key: string;
  meaning: string;
  run: () => void;
}

const focusOn = (id: string) => (): void => document.getElementById(id)?.focus();

/** As the Range menu has it, which knows whether there is a history. */
function showAllTime(): void {
  const hasHistory = document.querySelector('#scope-preset [value=history]') !== null;
  go(linkWith({ from: null, to: null, ...(hasHistory && { tier: 'history' }) }));
}

const SHORTCUTS: Shortcut[] = [
  ...VIEWS.map(({ name, title }, i) => ({
    key: String(i + 1),
    meaning: title,
    run: () => go(linkTo(name)),
  })),
  { key: '/', meaning: 'Search for a host', run: focusOn('search') },
  { key: 'f', meaning: 'Type a time range', run: focusOn('scope-from') },
  { key: 'a', meaning: 'All time', run: showAllTime },
  { key: 'r', meaning: 'Ask again', run: () => go(linkWith({})) },
  { key: 't', meaning: 'Light or dark', run: toggleTheme },
  { key: '?', meaning: 'This list', run: showKeys },
];

export function showKeys(): void {
  const rows = SHORTCUTS.flatMap(({ key, meaning }) => [
    el('dt', '', el('kbd', '', key)),
    el('dd', '', meaning),
  ]);
  const dialog = el(
    'dialog',
    { 'aria-label': 'Keys' },
    el('h2', '', 'Keys'),
    el('dl', 'keys', ...rows),
  );
  dialog.append(button('Close', () => dialog.close()));
  dialog.addEventListener('close', () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

export function listenForKeys(): void {
  addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector('dialog[open]'))
      return;
    if (
      event.target instanceof HTMLElement &&
      event.target.matches('input[type=text], textarea, select')
    ) {
      if (event.key === 'Escape') event.target.blur();
      return;
    }
    const shortcut = SHORTCUTS.find(({ key }) => key === event.key);
    if (!shortcut) return;
    event.preventDefault();
    shortcut.run();
  });
}
