import type { Query } from '../api/request';
import type { List, TimelineStep } from '../api/types';
import type { Page } from '../page';
import type { Ask } from './panel';

const MAX_STEPS = 300;
const ROUND_STEPS_MS = [
  1,
  10,
  100,
  250,
  ...[1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 10_800, 21_600, 86_400].map(
    (s) => s * 1000,
  ),
];

export interface Line {
  label: string;
  /** The style sheet's variable for its colour. */
  colour: string;
  query: Query;
}

/** Times are in milliseconds. `starts` has one more entry, for the end of the last step. */
export interface Timeline {
  step: number;
  starts: number[];
  lines: (Line & {
    bytes: number[];
    totalBytes: number;
    totalPackets: number;
    totalConnections: number;
  })[];
}

function stepFor(span: number, resolution: number): number {
  const least = Math.max(resolution, span / MAX_STEPS);
  return (
    ROUND_STEPS_MS.find((step) => step >= least && step % resolution === 0) ??
    Math.ceil(least / resolution) * resolution
  );
}

/** Null if there is no traffic. */
export async function loadTimeline(page: Page, ask: Ask, lines: Line[]): Promise<Timeline | null> {
  const resolution = page.status.resolution_ms;
  const askSteps = (query: Query, step: number, limit: number): Promise<List<TimelineStep>> =>
    ask({ path: 'timeline', query: { ...page.scope.query, ...query, step: `${step}ms`, limit } });

  // The step depends on the range that the tier really covers, which only an answer tells.
  const { range } = await askSteps(lines[0]?.query ?? {}, resolution * 60, 0);
  if (!range?.from || !range.to) return null;
  const [from, to] = [Date.parse(range.from), Date.parse(range.to)];
  const step = stepFor(to - from, resolution);
  const first = Math.floor(from / step) * step;
  const starts = Array.from(
    { length: Math.ceil((to - first) / step) + 1 },
    (_, i) => first + i * step,
  );

  const filled = await Promise.all(
    lines.map(async (line) => {
      const { items } = await askSteps(line.query, step, 2 * MAX_STEPS);
      const byStart = new Map(items.map(({ time, bytes }) => [Date.parse(time), bytes]));
      return {
        ...line,
        bytes: starts.map((start) => byStart.get(start) ?? 0),
        totalBytes: items.reduce((sum, { bytes }) => sum + bytes, 0),
        totalPackets: items.reduce((sum, { packets }) => sum + packets, 0),
        totalConnections: items.reduce((sum, { connections }) => sum + connections, 0),
      };
    }),
  );
  return filled.some(({ totalBytes, totalPackets }) => totalBytes + totalPackets > 0)
    ? { step, starts, lines: filled }
    : null;
}
