// What the answers of a visit have told about a host. A name may be anybody's text.
import type { Page } from '../page';
import { type Child, el } from './dom';
import { shorten } from './format';

const MAX_NAME_LETTERS = 32;

export function nameOf(page: Page, host: string): string | null {
  return page.about.get(host)?.name ?? null;
}

/** The network from the settings, or else local, multicast or internet. */
export function networkNameOf(page: Page, host: string): string | null {
  return page.about.get(host)?.network ?? page.networkOf(host)?.name ?? null;
}

/** Cut in the middle, since the end of a name tells whose it is. */
export function nameLabel(name: string | null | undefined): Child {
  return name && el('bdi', { class: 'host-name', title: name }, shorten(name, MAX_NAME_LETTERS));
}
