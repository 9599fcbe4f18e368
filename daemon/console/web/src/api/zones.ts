import type { Query } from './request';

/** The conversations between two of the built-in networks. */
export interface Zone {
  label: string;
  ends: Query;
}

/** Where a site's own hosts have public addresses, and the settings do not say so. */
export const BETWEEN_PUBLIC: Zone = {
  label: 'Internet to Internet',
  ends: { client: 'internet', server: 'internet' },
};

/** Each conversation between addresses is in one of these. */
export const ZONES: readonly Zone[] = [
  { label: 'Local to local', ends: { client: 'local', server: 'local' } },
  { label: 'Out to the Internet', ends: { client: 'local', server: 'internet' } },
  { label: 'In from the Internet', ends: { client: 'internet', server: 'local' } },
  { label: 'Multicast', ends: { host: 'multicast' } },
  BETWEEN_PUBLIC,
];
