import type { Query } from '../api/request';
import type { Outcome } from '../api/types';
import type { Page } from '../page';
import { linkTo, linkWith } from '../route';
import { type Child, el } from './dom';
import { shortTime } from './format';
import { hostTone, nameLabel, nameOf, networkNameOf } from './hosts';

const LONGEST_IPV4 = 15;

const OUTCOME_MEANINGS: Record<Outcome | 'failed', string> = {
  answered: 'The server answered',
  refused: 'A reset or an ICMP unreachable came back, or a firewall denied it',
  unanswered: 'Nothing came back',
  unknown: 'The input cannot tell whether anyone answered',
  failed: 'Only refused or unanswered traffic',
};

export function addressLink(
  page: Page,
  host: string,
  href = linkTo('host', { host }),
): HTMLElement {
  const network = networkNameOf(page, host);
  const title = network ? `${host} in ${network}` : host;
  const isLong = host.length > LONGEST_IPV4;
  // An IPv6 address that must wrap does so between its groups.
  const groups = isLong ? host.split(/(?<=:)(?!:)/) : [host];
  return el(
    'a',
    {
      class: `host ${hostTone(page, host)}${isLong ? ' long' : ''}`,
      href,
      title,
    },
    ...groups.flatMap((group, i) => [i > 0 && el('wbr'), group]),
  );
}

/** The address comes first, so that no name can pass for one. */
export function hostLink(page: Page, host: string, linkScope: Query = {}): HTMLElement {
  const name = nameLabel(nameOf(page, host));
  const address = addressLink(page, host, linkTo('host', { ...linkScope, host }));
  return name ? el('span', 'named', address, name) : address;
}

export function hostChain(page: Page, hosts: string[], linkScope: Query = {}): HTMLElement {
  return el(
    'span',
    'chain',
    ...hosts.flatMap((host, i) => [
      i > 0 && el('span', 'arrow', '→'),
      hostLink(page, host, linkScope),
    ]),
  );
}

export function serviceLink(service: string): HTMLElement {
  const href = linkWith({ service });
  return el('a', { class: 'service', href, title: 'Keep only this service' }, service);
}

/** A service, and beside it the name that its port usually has. */
export function namedService(service: HTMLElement, name: string | null | undefined): HTMLElement {
  if (!name || name === service.textContent) return service;
  return el('span', 'named', service, el('span', 'service-name', name));
}

export function outcomeBadge(outcome: Outcome | 'failed'): HTMLElement {
  return el('span', { class: `outcome ${outcome}`, title: OUTCOME_MEANINGS[outcome] }, outcome);
}

export function timeLabel(page: Page, time: string | null | undefined): Child {
  // The archive spans many days, and its last need not be the one in the header.
  const clock = page.scope.tier.hasSensors ? null : page.status.clock;
  return time ? el('time', { datetime: time, title: time }, shortTime(time, clock)) : '–';
}

export function linkButton(label: string, href: string, kind = ''): HTMLElement {
  return el('a', { class: `button ${kind}`, href }, label);
}

export function emptyState(headline: string, advice = ''): HTMLElement {
  return el('div', 'empty', el('strong', '', headline), el('span', '', advice));
}

export function noTraffic(): HTMLElement {
  return emptyState('No traffic', 'Nothing in this range passes the filters.');
}

export function note(...text: Child[]): HTMLElement {
  return el('p', 'note', ...text);
}

export function stats(...figures: [label: string, value: Child][]): HTMLElement {
  return el(
    'dl',
    'stats',
    ...figures.map(([label, value]) => el('div', '', el('dt', '', label), el('dd', '', value))),
  );
}

export function heading(title: Child, lead: Child, ...actions: Child[]): HTMLElement {
  return el(
    'div',
    'heading',
    el('div', '', el('h1', '', title), el('p', '', lead)),
    el('div', 'actions', ...actions),
  );
}

export function columns(layout: 'even' | 'wide-narrow', ...children: Child[]): HTMLElement {
  return el('div', `columns ${layout}`, ...children);
}

/** Links to the same list, of which `aria-current` marks the one that is shown. */
export function tabs(label: string, links: HTMLElement[]): HTMLElement {
  return el('nav', { class: 'tabs', 'aria-label': label }, ...links);
}
