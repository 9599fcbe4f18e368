// Graph routes take addresses, so a name that was typed is looked up first.
import type { Page } from '../page';
import type { Ask } from './ask';
import { isRefusal } from './client';
import { isAddress, isPrefix } from './networks';
import { fitsInPath, hostSegment, type Query } from './request';
import { allTime } from './scope';
import type { HostTotals, List, NamedHost } from './types';

/** As many as a set of hosts may have. */
export const MAX_CHOICES = 64;

export type Resolution =
  | { kind: 'host'; host: string }
  | { kind: 'choices'; choices: List<NamedHost> }
  | { kind: 'unknown' };

/** The part of the scope that the routes of names take. */
export function nameScope({ scope }: Page): Query {
  const { from, to, tier, sensor } = scope.query;
  return { from, to, sensor, tier: scope.tier.totalsOnly ? null : tier };
}

/** The hosts of an edge list may be names themselves. Without one, the API refuses a name. */
async function isEdgeListHost(page: Page, ask: Ask, name: string): Promise<boolean> {
  if (!fitsInPath(name)) return true;
  const query = { ...nameScope(page), ...allTime(page.scope) };
  try {
    return Boolean(
      (await ask<HostTotals>({ path: `hosts/${hostSegment(name)}`, query })).first_seen,
    );
  } catch (error) {
    if (isRefusal(error)) return false;
    throw error;
  }
}

/** The host that an address or a whole name stands for in the page's range, or the choices. */
export async function resolveHost(page: Page, ask: Ask, typed: string): Promise<Resolution> {
  if (isAddress(typed)) return { kind: 'host', host: typed };
  const choices = await ask<List<NamedHost>>({
    path: 'names',
    query: { ...nameScope(page), q: typed, exact: true, limit: MAX_CHOICES },
  });
  if (choices.total > 1) return { kind: 'choices', choices };
  const [only] = choices.items;
  if (only) return { kind: 'host', host: only.host };
  const isHost = await isEdgeListHost(page, ask, typed);
  return isHost ? { kind: 'host', host: typed } : { kind: 'unknown' };
}

/** Whether an item of a set of hosts is an address, a prefix or a network, with or without `!`. */
export function needsNoLookup(page: Page, item: string): boolean {
  const place = item.trim().replace(/^!/, '');
  return isAddress(place) || isPrefix(place) || page.networkNames.includes(place);
}

async function resolveItem(page: Page, ask: Ask, item: string): Promise<string[]> {
  if (needsNoLookup(page, item)) return [item];
  const [, not = '', name = ''] = /^(!?)(.*)$/s.exec(item) ?? [];
  const found = await resolveHost(page, ask, name);
  if (found.kind === 'host') return [not + found.host];
  if (found.kind === 'unknown') throw new Error(`No host or network is named “${name}”.`);
  if (found.choices.total > MAX_CHOICES)
    throw new Error(`“${name}” has more than ${MAX_CHOICES} addresses.`);
  return found.choices.items.map(({ host }) => not + host);
}

/** A set of hosts in which each name is replaced by all its addresses. */
export async function resolveSet(page: Page, ask: Ask, typed: string | null): Promise<string> {
  const items = (typed ?? '').split(',').map((item) => item.trim());
  const resolved = items.filter(Boolean).map((item) => resolveItem(page, ask, item));
  return (await Promise.all(resolved)).flat().join(',');
}
