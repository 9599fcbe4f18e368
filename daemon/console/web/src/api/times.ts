// Ranges as numbers, to set what was asked against what an answer covers.
import type { Query } from './request';
import type { Range, Status } from './types';

const UNIT_MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
/** How far a relative time may have moved since the daemon told its clock: so long, or this share. */
const DRIFT_MS = 30_000;
const DRIFT_SHARE = 0.01;

/** In milliseconds. */
export interface Span {
  from: number;
  to: number;
}

export function spanOf(range: Range | null | undefined): Span | null {
  return range?.from && range.to
    ? { from: Date.parse(range.from), to: Date.parse(range.to) }
    : null;
}

/** Null for a time that moves with the clock, and for what is no time. */
export function fixedTime(typed: Query[string]): number | null {
  const text = String(typed ?? '');
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
  const [, date, time = '00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+)(Z|[+-]\d\d:\d\d)?)?$/i.exec(text) ?? [];
  const parsed = date ? Date.parse(`${date}T${time}${zone}`) : NaN;
  return Number.isNaN(parsed) ? null : parsed;
}

/** A value of `from` or `to`, as the API reads it. */
export function askedTime(typed: Query[string], clock: number): number | null {
  const text = String(typed ?? '');
  const [, count, unit = ''] = /^-(\d+(?:\.\d+)?)(ms|[smhd])$/.exec(text) ?? [];
  if (count) return clock - Number(count) * (UNIT_MS[unit] ?? 0);
  if (!/^\d\d?:/.test(text)) return fixedTime(text);
  const day = new Date(clock).toISOString().slice(0, 10);
  return fixedTime(`${day}T${text.replace(/^\d:/, '0$&')}`);
}

/** `covered`, widened to the `from` and `to` of the query where these plainly lie beyond it. */
export function askedSpan(query: Query, covered: Span, status: Status): Span {
  const clock = Math.max(status.clock ? Date.parse(status.clock) : 0, covered.to);
  const drift = Math.max(DRIFT_MS, DRIFT_SHARE * (covered.to - covered.from));
  const slack = (fixedTime(query.from) === null ? drift : 0) + status.resolution_ms;
  const from = askedTime(query.from, clock) ?? covered.from;
  return {
    from: from < covered.from - slack ? from : covered.from,
    to: Math.max(fixedTime(query.to) ?? 0, covered.to),
  };
}

/** Where the window starts, if history has traffic from before that. */
export function windowStartInHistory({ window_range, history }: Status): number | null {
  const kept = spanOf(history?.range);
  if (!kept) return null;
  const start = spanOf(window_range)?.from ?? kept.to;
  return kept.from < start ? start : null;
}
