// The tiers, and the parameters that every graph question shares. The scope bar, the links between
// views and the requests all follow these lists, and TRAFFIC_NAMES for the exact tiers.
import { TRAFFIC_NAMES } from './outcomes';
import type { Query } from './request';
import { chosenSensors } from './sensors';
import type { Status } from './types';

export interface Tier {
  name: string;
  label: string;
  /** It knows only the totals of one host and whether a path exists. */
  totalsOnly?: boolean;
  /** It holds the traffic of many sensors, and takes `sensor`. */
  hasSensors?: boolean;
  isOffered: (status: Status) => boolean;
}

const WINDOW: Tier = { name: 'window', label: 'Window', isOffered: () => true };
const ARCHIVE: Tier = {
  name: 'archive',
  label: 'Archive',
  hasSensors: true,
  isOffered: (status) => status.archive !== undefined,
};

export const TIERS: readonly Tier[] = [
  WINDOW,
  { name: 'history', label: 'History', isOffered: (status) => status.history !== undefined },
  ARCHIVE,
  { name: 'summary', label: 'Summary (estimates)', totalsOnly: true, isOffered: () => true },
];

export interface SharedParameter {
  name: string;
  label: string;
  kind: 'time' | 'text';
  placeholder?: string;
  help?: string;
  /** Other tiers neither show nor get it. By default, it applies to all. */
  appliesTo?: (tier: Tier) => boolean;
}

const knowsServices = (tier: Tier): boolean => !tier.totalsOnly;

export const SHARED_PARAMETERS: readonly SharedParameter[] = [
  { name: 'from', label: 'From', kind: 'time', placeholder: 'the start, or -15m' },
  { name: 'to', label: 'To', kind: 'time', placeholder: 'the end' },
  {
    name: 'service',
    label: 'Service',
    kind: 'text',
    placeholder: 'e.g. ssh,445',
    help: 'Names (ssh), ports (445, tcp/443), ranges (tcp/5900-5910) and protocols. ! leaves one out.',
    appliesTo: knowsServices,
  },
];

export const SHARED_NAMES: readonly string[] = [
  'tier',
  'sensor',
  ...SHARED_PARAMETERS.map(({ name }) => name),
  ...TRAFFIC_NAMES,
];

export interface Scope {
  tier: Tier;
  tiers: Tier[];
  parameters: SharedParameter[];
  query: Query;
}

/** The window of a daemon that has no source, or has read only empty files, stays empty. */
function defaultTier(status: Status): Tier {
  const onlyAsks =
    status.sources.length === 0 || (status.state === 'done' && status.clock === null);
  return onlyAsks && ARCHIVE.isOffered(status) ? ARCHIVE : WINDOW;
}

/** A tier that this daemon or this view cannot use gives way to the default. */
export function readScope(params: URLSearchParams, status: Status, totalsSuffice: boolean): Scope {
  const tiers = TIERS.filter(
    (tier) => tier.isOffered(status) && (totalsSuffice || !tier.totalsOnly),
  );
  const tier = tiers.find(({ name }) => name === params.get('tier')) ?? defaultTier(status);
  const parameters = SHARED_PARAMETERS.filter(({ appliesTo }) => appliesTo?.(tier) ?? true);
  const query: Query = Object.fromEntries(parameters.map(({ name }) => [name, params.get(name)]));
  if (!tier.totalsOnly) for (const name of TRAFFIC_NAMES) query[name] = params.get(name);
  if (tier !== WINDOW) query.tier = tier.name;
  if (tier.hasSensors) query.sensor = chosenSensors(params).join(',');
  return { tier, tiers, parameters, query };
}
