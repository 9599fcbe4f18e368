import type { Query } from '../api/request';
import type { List, Period, TimelineStep } from '../api/types';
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
  /** A part of that traffic to leave out. */
  less?: Query;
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

/** The part of the page's range that its tier really covers, which only an answer tells. */
export async function askRange(page: Page, ask: Ask, query: Query = {}): Promise<Period | null> {
  const step = `${page.status.resolution_ms * 60}ms`;
  const { range } = await ask<List<TimelineStep>>({
    path: 'timeline',
    query: { ...page.scope.query, ...query, step, limit: 0 },
  });
  return range?.from && range.to ? { from: range.from, to: range.to } : null;
}

function without(steps: TimelineStep[], parts: TimelineStep[]): TimelineStep[] {
  const partAt = new Map(parts.map((part) => [part.time, part]));
  return steps.map(({ time, bytes, packets, connections }) => {
    const part = partAt.get(time) ?? { bytes: 0, packets: 0, connections: 0 };
    return {
      time,
      bytes: bytes - part.bytes,
      packets: packets - part.packets,
      connections: connections - part.connections,
    };
  });
}

/** Null if there is no traffic. */
export async function loadTimeline(page: Page, ask: Ask, lines: Line[]): Promise<Timeline | null> {
  const range = await askRange(page, ask, lines[0]?.query);
  if (!range) return null;
  const [from, to] = [Date.parse(range.from), Date.parse(range.to)];
  const step = stepFor(to - from, page.status.resolution_ms);
  const first = Math.floor(from / step) * step;
  const starts = Array.from(
    { length: Math.ceil((to - first) / step) + 1 },
    (_, i) => first + i * step,
  );

  const askSteps = async (own: Query): Promise<TimelineStep[]> => {
    const query = { ...page.scope.query, ...own, step: `${step}ms`, limit: 2 * MAX_STEPS };
    return (await ask<List<TimelineStep>>({ path: 'timeline', query })).items;
  };
  const filled = await Promise.all(
    lines.map(async (line) => {
      const items = without(await askSteps(line.query), line.less ? await askSteps(line.less) : []);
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
