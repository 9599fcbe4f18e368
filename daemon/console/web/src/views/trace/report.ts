// A trace as data for other tools: its hosts and its hops.
import type { Ask } from '../../api/ask';
import type { Coverage, Hop, Reach } from '../../api/types';
import type { Page } from '../../page';
import { formatCount, plural } from '../../ui/format';
import { nameOf, networkNameOf } from '../../ui/hosts';
import { describeHop, fromRoot, mapInTurns, type Step } from './paths';
import type { TraceQuestion } from './question';
import { type Radius, type TracedHost, withPaths } from './radius';

/** Each costs a query. */
const MAX_EXPORTED_PATHS = 500;
const MAX_DESCRIBED_HOPS = 500;

/** Null where it is not known. */
export type Row = Record<string, string | number | boolean | string[] | null>;

export interface Report {
  trace: Row;
  range: Coverage['range'];
  hosts: Row[];
  hops: Row[];
  /** Why it lacks something. */
  gaps: string[];
}

function hostRow(page: Page, { host, hops, time, path }: TracedHost): Row {
  return {
    host,
    name: nameOf(page, host),
    network: networkNameOf(page, host),
    organization: page.about.get(host)?.organization ?? null,
    hops,
    time: time ?? null,
    path: path ? [...path.slice(0, 1).map(({ src }) => src), ...path.map(({ dst }) => dst)] : null,
  };
}

function hopRow(page: Page, { time, src, dst, services, bytes, failed }: Step): Row {
  return {
    time,
    src,
    src_name: nameOf(page, src),
    dst,
    dst_name: nameOf(page, dst),
    services: services?.map(({ service }) => service) ?? null,
    bytes: bytes ?? null,
    failed: failed ?? null,
  };
}

function questionRow(page: Page, question: TraceQuestion): Row {
  const { src, dst, direction, ordered, follows, maxHops } = question;
  return {
    host: src,
    name: nameOf(page, src),
    target: dst || null,
    direction,
    ordered,
    traffic: follows,
    max_hops: maxHops ? Number(maxHops) : null,
    link: location.href,
  };
}

function gapsOf({ complete, incomplete_because }: Coverage): string[] {
  return complete === false ? [incomplete_because ?? 'Part of the range is missing.'] : [];
}

export function pathReport(
  page: Page,
  question: TraceQuestion,
  reach: Reach,
  steps: Step[],
): Report {
  const outward = fromRoot(question, steps);
  const hosts = outward.map(({ src, dst, time }, i) => ({
    host: question.direction === 'out' ? dst : src,
    hops: i + 1,
    time,
    path: fromRoot(question, outward.slice(0, i + 1)),
  }));
  return {
    trace: questionRow(page, question),
    range: reach.range,
    hosts: hosts.map((host) => hostRow(page, host)),
    hops: steps.map((step) => hopRow(page, step)),
    gaps: gapsOf(reach),
  };
}

function distinctHops(hosts: TracedHost[]): Hop[] {
  const hops = hosts.flatMap(({ path }) => path ?? []);
  const byKey = new Map(hops.map((hop) => [JSON.stringify([hop.src, hop.dst, hop.time]), hop]));
  return [...byKey.values()].sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
}

/** Asks for the paths and services that the diagram did without. */
export async function askRadiusReport(
  page: Page,
  ask: Ask,
  question: TraceQuestion,
  radius: Radius,
): Promise<Report> {
  const hosts = await withPaths(page, ask, question, radius.items, MAX_EXPORTED_PATHS);
  const hops = distinctHops(hosts);
  const described = await mapInTurns(hops.slice(0, MAX_DESCRIBED_HOPS), (hop) =>
    describeHop(page, ask, question, hop),
  );
  const pathless = hosts.filter(({ path }) => !path).length;
  const gaps = [
    radius.total > hosts.length &&
      `It has the ${formatCount(hosts.length)} nearest of ${formatCount(radius.total)} hosts.`,
    pathless > 0 && `It lacks the paths of ${plural(pathless, 'host')}.`,
    hops.length > described.length &&
      `Only its first ${described.length} hops have their services.`,
  ];
  return {
    trace: questionRow(page, question),
    range: radius.range,
    hosts: hosts.map((host) => hostRow(page, host)),
    hops: [...described, ...hops.slice(described.length)].map((step) => hopRow(page, step)),
    gaps: [...gapsOf(radius), ...gaps.filter((gap) => gap !== false)],
  };
}
