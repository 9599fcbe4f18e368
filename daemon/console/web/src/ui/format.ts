import { getDomain } from 'tldts-icann';

const BYTE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB'];
const DURATION_UNITS: [string, number][] = [
  ['d', 86_400],
  ['h', 3600],
  ['m', 60],
  ['s', 1],
];

export function formatBytes(bytes: number): string {
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log10(Math.max(rounded, 1)) / 3));
  return `${Number((rounded / 1000 ** power).toPrecision(3))} ${BYTE_UNITS[power] ?? ''}`;
}

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

export function plural(count: number, noun: string, many = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : many}`;
}

/** The two largest units, as in "4m 20s". */
export function formatDuration(milliseconds: number): string {
  if (milliseconds > 0 && milliseconds < 1000) return `${milliseconds}ms`;
  let seconds = Math.round(milliseconds / 1000);
  const parts: string[] = [];
  for (const [unit, size] of DURATION_UNITS) {
    if (seconds >= size) parts.push(`${Math.floor(seconds / size)}${unit}`);
    seconds %= size;
  }
  return parts.slice(0, 2).join(' ') || '0s';
}

export function rfc3339(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace('.000Z', 'Z');
}

export function timeOfDay(time: string): string {
  return time.slice(11, -1);
}

export function dateAndTime(time: string): string {
  return `${time.slice(0, 10)} ${timeOfDay(time)}`;
}

/** Leaves the date out when it is the clock's. */
export function shortTime(time: string, clock: string | null): string {
  return clock?.startsWith(time.slice(0, 10)) ? timeOfDay(time) : dateAndTime(time);
}

/** "2024-05-06 09:00:00 to 09:30:00 (30m)" */
export function formatSpan({ from, to }: { from: number; to: number }): string {
  const [start, end] = [rfc3339(from), rfc3339(to)];
  return `${dateAndTime(start)} to ${shortTime(end, start)} (${formatDuration(to - from)})`;
}

/** Cuts out the middle. A name keeps its whole domain if that fits, since it tells whose it is. */
export function shorten(text: string, most: number): string {
  const letters = Array.from(text);
  if (letters.length <= most) return text;
  const domain = getDomain(text);
  if (domain && domain.length < most && text.toLowerCase().endsWith(domain)) {
    const start = letters.slice(0, most - 1 - domain.length).join('');
    return `${start.replace(/\.$/, '')}…${text.slice(-domain.length)}`;
  }
  const half = Math.floor((most - 1) / 2);
  return `${letters.slice(0, half).join('')}…${letters.slice(-half).join('')}`;
}
