import type { Query } from './request';

/** The conversations between two of the built-in networks. */
export interface Zone {
  /** As /v1/overview calls it. */
  name: string;
  label: string;
  ends: Query;
}

/** Where a site's own hosts have public addresses, and the settings do not say so. */
export const BETWEEN_PUBLIC: Zone = {
  name: 'internet_to_internet',
  label: 'Internet to Internet',
  ends: { client: 'internet', server: 'internet' },
};

/** Each conversation between addresses is in one of these. */
export const ZONES: readonly Zone[] = [
  { name: 'local_to_local', label: 'Local to local', ends: { client: 'local', server: 'local' } },
  {
    name: 'local_to_internet',
    label: 'Out to the Internet',
    ends: { client: 'local', server: 'internet' },
  },
  {
    name: 'internet_to_local',
    label: 'In from the Internet',
    ends: { client: 'internet', server: 'local' },
  },
  { name: 'multicast', label: 'Multicast', ends: { host: 'multicast' } },
  BETWEEN_PUBLIC,
];
