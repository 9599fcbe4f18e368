// Who a host is: its names, and what else is known of its address.
import { nameScope } from '../../api/names';
import { hostSegment } from '../../api/request';
import type { About, HostName, List } from '../../api/types';
import type { Page } from '../../page';
import { linkTo } from '../../route';
import { type Child, el, present } from '../../ui/dom';
import { nameLabel } from '../../ui/hosts';
import { nameColumns } from '../../ui/name_table';
import { pagedPanel } from '../../ui/paging';
import { table } from '../../ui/table';
import { heading, linkButton, note, stats } from '../../ui/widgets';

const NAME_ROWS = 5;
const COUNTRIES = new Intl.DisplayNames(['en'], { type: 'region' });
const BUILT_IN_LEADS = new Map([
  ['local', 'A local host'],
  ['internet', 'A host on the Internet'],
  ['multicast', 'A multicast or broadcast address'],
]);

function leadOf(network: string | null | undefined): string {
  if (!network) return 'A host in no named network';
  return BUILT_IN_LEADS.get(network) ?? `A host in ${network}`;
}

function facts({ network, mac, vendor, organization, asn, country }: About): HTMLElement {
  const text = (value: string | null): Child => value && el('bdi', 'whole-name', value);
  const all: [string, Child][] = [
    ['Network', network && el('a', { href: linkTo('search', { q: network }) }, network)],
    ['MAC address', text(mac)],
    ['Vendor', text(vendor)],
    ['Organisation', text(organization)],
    ['Autonomous system', asn !== null && `AS${asn}`],
    ['Country', country && /^[A-Z]{2}$/.test(country) ? COUNTRIES.of(country) : text(country)],
  ];
  const list = stats(...all.filter(([, value]) => value));
  list.classList.add('facts');
  return list;
}

/** The page's heading and the card of names, whose answer completes the heading. */
export function identity(page: Page, host: string): [heading: HTMLElement, card: HTMLElement] {
  const title = el('span', 'named', host);
  const lead = el('span', '', '\u00a0');
  const top = heading(
    title,
    lead,
    linkButton('Who could have reached it?', linkTo('trace', { src: host, direction: 'in' })),
    linkButton('Trace from here', linkTo('trace', { src: host }), 'primary'),
  );
  const card = pagedPanel(page, {
    title: 'Names and facts',
    key: 'names',
    rows: NAME_ROWS,
    follows: true,
    load: (ask, slice) =>
      ask<List<HostName>>({
        path: `hosts/${hostSegment(host)}/names`,
        query: { ...nameScope(page), ...slice },
      }),
    draw({ items, total, about: described = {} }) {
      // The answer may spell the address otherwise than it was typed.
      const [about] = Object.values(described);
      title.replaceChildren(...present([host, nameLabel(about?.name)]));
      lead.textContent = leadOf(about?.network);
      return [
        about && facts(about),
        total === 0
          ? note(
              'No name is known in this range. Names come from DNS, DHCP, mDNS and TLS traffic, and from an inventory.',
            )
          : table(items, items.length, nameColumns(page)),
      ];
    },
  });
  return [top, card];
}
