/**
 * Turns times as the console shows them into RFC 3339: "09:14" is on the clock's day, and
 * "2024-05-06 09:14" is in UTC. All else is for the API to judge.
 */
export function completeTime(typed: string, clock: string | null): string {
  const text = typed.trim();
  const parts = /^(?:(\d{4}-\d\d-\d\d)[ T])?(\d\d?:\d\d)(:\d\d(?:\.\d+)?)?$/.exec(text);
  const [, date = clock?.slice(0, 10), minutes, seconds = ':00'] = parts ?? [];
  return date && minutes ? `${date}T${minutes.padStart(5, '0')}${seconds}Z` : text;
}
