// What the answers of a visit have told about a host. A name may be anybody's text.
import type { Page } from '../page';
import { type Child, el } from './dom';
import { shorten } from './format';
import { toneOf } from './theme';

const MAX_NAME_LETTERS = 32;
/** As on the map. */
const BUILT_IN_TONES = new Map([
  ['local', 0],
  ['internet', 1],
  ['multicast', 3],
]);

export function nameOf(page: Page, host: string): string | null {
  return page.about.get(host)?.name ?? null;
}

/** The network from the settings, or else local, multicast or internet. */
export function networkNameOf(page: Page, host: string): string | null {
  return page.about.get(host)?.network ?? page.networkOf(host)?.name ?? null;
}

/** The built-in networks have colours only where the settings name no others. */
export function hostTone(page: Page, host: string): string {
  const name = networkNameOf(page, host) ?? '';
  const index = BUILT_IN_TONES.get(name);
  const hasOnlyBuiltIn = page.networkNames.every((each) => BUILT_IN_TONES.has(each));
  return toneOf(hasOnlyBuiltIn && index !== undefined ? { name, index } : page.networkOf(host));
}

export function nameLabel(name: string | null | undefined): Child {
  if (!name) return null;
  const labels = shorten(name, MAX_NAME_LETTERS).split(/(?=\.)/);
  return el(
    'bdi',
    { class: 'host-name', title: name },
    ...labels.flatMap((label, i) => [i > 0 && el('wbr'), label]),
  );
}
