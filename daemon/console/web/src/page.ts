import type { Ask } from './api/ask';
import type { NetworkFinder } from './api/networks';
import type { Scope } from './api/scope';
import type { About, Sensor, Status } from './api/types';
import type { Refresher } from './refresher';

/** One visit to a view. It ends when the hash changes. */
export interface Page {
  params: URLSearchParams;
  scope: Scope;
  status: Status;
  /** Asked once for the visit; none on a tier without sensors. */
  sensors: Promise<Sensor[]>;
  /** The last moment of the chosen sensors, once known. It can be far from the daemon's clock. */
  archiveClock?: string;
  /** Only the networks of the settings. */
  networkOf: NetworkFinder;
  /** Those, and the built-in ones. */
  networkNames: string[];
  /** For questions outside a panel. */
  ask: Ask;
  /** The names and facts of the hosts in all answers of this visit so far. */
  about: Map<string, About>;
  signal: AbortSignal;
  refresher: Refresher;
}

/** The time whose day a typed "09:14" is on. */
export function clockOf(page: Page): string | null {
  return page.archiveClock ?? page.status.clock;
}

export interface View {
  name: string;
  title: string;
  /** Whether a tier that knows only totals can serve it. */
  totalsSuffice?: (params: URLSearchParams) => boolean;
  /** Whether it has a control of its own in place of the scope bar's Traffic menu. */
  choosesTraffic?: boolean;
  /** Whether it is about one service, and so has no use for the scope bar's. */
  choosesService?: boolean;
  /** Whether a parameter of its own takes the place of `from` or `to`. */
  hasOwnTime?: (params: URLSearchParams) => boolean;
  /** Its parameters that hold one host each. A name in one is resolved before `render`. */
  hostParameters?: string[];
  render: (page: Page) => Node[];
}
