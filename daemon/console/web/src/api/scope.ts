// The tiers, and the parameters that every graph question shares. The scope bar, the links between
// views and the requests all follow these two lists.
import type { Query } from './request';
import type { Status } from './types';

export interface Tier {
  name: string;
  label: string;
  /** It knows only the totals of one host and whether a path exists. */
  totalsOnly?: boolean;
  isOffered: (status: Status) => boolean;
}

const DEFAULT_TIER: Tier = { name: 'window', label: 'Window', isOffered: () => true };

export const TIERS: readonly Tier[] = [
  DEFAULT_TIER,
  { name: 'history', label: 'History', isOffered: (status) => status.history !== undefined },
  { name: 'summary', label: 'Summary (estimates)', totalsOnly: true, isOffered: () => true },
];

export interface SharedParameter {
  name: string;
  label: string;
  kind: 'time' | 'text' | 'flag';
  placeholder?: string;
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
    placeholder: 'tcp/22,udp',
    appliesTo: knowsServices,
  },
  { name: 'initiated', label: 'Initiated only', kind: 'flag', appliesTo: knowsServices },
];

export const SHARED_NAMES: readonly string[] = [
  'tier',
  ...SHARED_PARAMETERS.map(({ name }) => name),
];

export interface Scope {
  tier: Tier;
  tiers: Tier[];
  parameters: SharedParameter[];
  query: Query;
}

/** A tier that this daemon or this view cannot use gives way to the default. */
export function readScope(params: URLSearchParams, status: Status, totalsSuffice: boolean): Scope {
  const tiers = TIERS.filter(
    (tier) => tier.isOffered(status) && (totalsSuffice || !tier.totalsOnly),
  );
  const tier = tiers.find(({ name }) => name === params.get('tier')) ?? DEFAULT_TIER;
  const parameters = SHARED_PARAMETERS.filter(({ appliesTo }) => appliesTo?.(tier) ?? true);
  const query: Query = Object.fromEntries(parameters.map(({ name }) => [name, params.get(name)]));
  if (tier !== DEFAULT_TIER) query.tier = tier.name;
  return { tier, tiers, parameters, query };
}
