import type { NetworkFinder } from './api/networks';
import type { Scope } from './api/scope';
import type { Status } from './api/types';

/** One visit to a view. It ends when the hash changes. */
export interface Page {
  params: URLSearchParams;
  scope: Scope;
  status: Status;
  networkOf: NetworkFinder;
  signal: AbortSignal;
  /** Called when new traffic has arrived. */
  followers: (() => Promise<void>)[];
}

export interface View {
  name: string;
  title: string;
  /** Whether a tier that knows only totals can serve it. */
  totalsSuffice?: (params: URLSearchParams) => boolean;
  /** Shared parameters for which it has controls of its own. */
  overrides?: string[];
  render: (page: Page) => Node[];
}
