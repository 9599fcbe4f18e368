import type { HostName, NamedHost, NameSource } from '../api/types';
import type { Page } from '../page';
import { el } from './dom';
import { type Column, networkColumn } from './table';
import { addressLink, timeLabel } from './widgets';

const SOURCES: Record<NameSource, [label: string, meaning: string]> = {
  inventory: ['Inventory', 'From the file that names.inventory names'],
  dhcp: ['DHCP', 'The host called itself so when it asked for an address'],
  mdns: ['mDNS', 'The host announced this name on its own network'],
  dns: ['DNS', 'Somebody asked for this name, and was given this address'],
  tls: ['TLS', 'A client asked this address for this name'],
};

/** A name in full, with where and when it was seen. */
export function nameColumns(page: Page): Column<HostName>[] {
  return [
    { title: 'Name', cell: ({ name }) => el('bdi', 'whole-name', name) },
    {
      title: 'Source',
      cell: ({ source }) => el('span', { title: SOURCES[source][1] }, SOURCES[source][0]),
    },
    { title: 'First seen', cell: ({ first_seen }) => timeLabel(page, first_seen), minor: true },
    { title: 'Last seen', cell: ({ last_seen }) => timeLabel(page, last_seen), minor: true },
  ];
}

export function namedHostColumns(
  page: Page,
  linkOf?: (host: string) => string,
): Column<NamedHost>[] {
  return [
    { title: 'Host', cell: ({ host }) => addressLink(page, host, linkOf?.(host)) },
    networkColumn(page),
    ...nameColumns(page),
  ];
}
