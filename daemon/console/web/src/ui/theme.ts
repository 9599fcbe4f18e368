import type { NamedNetwork } from '../api/networks';

export const THEME_EVENT = 'hostgraph:theme';
const STORAGE_KEY = 'hostgraph.theme';
const NETWORK_TONES = 6;
const PREFERS_DARK = '(prefers-color-scheme: dark)';

function applyTheme(): void {
  document.documentElement.dataset.theme =
    localStorage.getItem(STORAGE_KEY) ?? (matchMedia(PREFERS_DARK).matches ? 'dark' : 'light');
  dispatchEvent(new Event(THEME_EVENT));
}

export function followTheme(): void {
  matchMedia(PREFERS_DARK).addEventListener('change', applyTheme);
  applyTheme();
}

export function toggleTheme(): void {
  localStorage.setItem(
    STORAGE_KEY,
    document.documentElement.dataset.theme === 'dark' ? 'light' : 'dark',
  );
  applyTheme();
}

/** For canvases, which cannot use the style sheet's variables themselves. */
export function themeValue(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** The name of both the class and the variable that colour a network. */
export function toneOf(network: NamedNetwork | undefined): string {
  return network ? `tone-${network.index % NETWORK_TONES}` : 'tone-none';
}
