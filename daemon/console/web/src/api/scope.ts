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

const hasHistory = (status: Status): boolean => status.history !== undefined;

/** Without history it would be the window under another name. */
const AUTO: Tier = { name: 'auto', label: 'Automatic', isOffered: hasHistory };
const WINDOW: Tier = { name: 'window', label: 'Window', isOffered: () => true };
const HISTORY: Tier = { name: 'history', label: 'History', isOffered: hasHistory };
const ARCHIVE: Tier = {
  name: 'archive',
  label: 'Archive',
  hasSensors: true,
  isOffered: (status) => status.archive !== undefined,
};

export const TIERS: readonly Tier[] = [
  AUTO,
  WINDOW,
  HISTORY,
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
  { name: 'from', label: 'From', kind: 'time', placeholder: 'e.g. -24h or 09:14' },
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
  if (onlyAsks && ARCHIVE.isOffered(status)) return ARCHIVE;
  return AUTO.isOffered(status) ? AUTO : WINDOW;
}

/** For a link or a query: all that is held. Left to itself, a range without a start is the window. */
export function allTime({ tier }: Scope): Query {
  return { from: null, to: null, ...(tier === AUTO && { tier: HISTORY.name }) };
}

/** A range that has only an end begins where history does, since it may end before the window. */
export function reachingBack(query: Query): Query {
  return query.tier === AUTO.name && query.to && !query.from
    ? { ...query, tier: HISTORY.name }
    : query;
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
  return { tier, tiers, parameters, query: reachingBack(query) };
}
