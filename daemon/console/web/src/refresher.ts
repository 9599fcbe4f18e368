// Decides when the cards of a page ask again.
import type { KeptAnswers } from './api/answers';
import type { Scope } from './api/scope';
import { askedTime, fixedTime, spanOf } from './api/times';
import type { Status } from './api/types';

/** A range is asked again once it has moved by this share of its length, */
const MOVED_SHARE = 0.001;
/** and the daemon has had this many times as long for other work as the last answers took. */
const REST_FACTOR = 20;

export interface Follower {
  /** Whether its last questions were about the page's range. */
  isAboutRange: () => boolean;
  /** Whether it keeps up with the traffic, rather than waits for its own Update. */
  follows: boolean;
  /** Asks again, unless that would disturb the reader. */
  follow: () => Promise<void>;
  offerUpdate: () => void;
  update: () => Promise<void>;
}

const clockOf = ({ clock }: Status): number => (clock ? Date.parse(clock) : 0);
const trafficOf = (status: Status): string =>
  JSON.stringify([status.clock, status.window_range, status.edges, status.totals.packets]);
const progressOf = (status: Status): string =>
  JSON.stringify([trafficOf(status), status.sources, status.archive]);

/** Whether all ticks of the range are sealed and, with history, saved. */
export function isPast({ query }: Scope, { window_range, history }: Status): boolean {
  const end = fixedTime(query.to);
  if (end === null || (query.from && fixedTime(query.from) === null)) return false;
  const sealedUntil = history ? history.saved_until : window_range.to;
  return sealedUntil !== null && end <= Date.parse(sealedUntil);
}

function lengthOf({ query }: Scope, status: Status): number {
  const clock = clockOf(status);
  const inWindow = spanOf(status.window_range);
  const kept = query.tier === 'window' ? inWindow : (spanOf(status.history?.range) ?? inWindow);
  const start = askedTime(query.from, clock) ?? (query.tier === 'history' ? 0 : inWindow?.from);
  return (askedTime(query.to, clock) ?? clock) - Math.max(start ?? clock, kept?.from ?? clock);
}

/** How long to leave a range alone whose answers took `cost`, unless the clock runs ahead of that. */
export function pauseFor(length: number, cost: number, clockAdvance: number): number {
  const worthAsking = MOVED_SHARE * length;
  return Math.max(REST_FACTOR * cost, clockAdvance >= worthAsking ? 0 : worthAsking);
}

export class Refresher {
  private readonly followers: Follower[] = [];
  private latest: Status;
  /** The last time that the cards asked about the range. */
  private round: { status: Status; began: number; cost: number };

  constructor(
    private readonly scope: Scope,
    private readonly answers: KeptAnswers,
    status: Status,
  ) {
    this.latest = status;
    this.round = { status, began: performance.now(), cost: 0 };
  }

  add(follower: Follower): void {
    this.followers.push(follower);
  }

  /** The cards ask side by side, so the slowest tells what a round costs. */
  noteCost(milliseconds: number): void {
    this.round.cost = Math.max(this.round.cost, milliseconds);
  }

  async catchUp(status: Status): Promise<void> {
    const hasProgressed = progressOf(status) !== progressOf(this.latest);
    this.latest = status;
    const asking = this.followers.filter((each) => hasProgressed && !each.isAboutRange());
    const aboutRange = this.followers.filter((each) => each.isAboutRange());
    if (this.mayHaveChanged(hasProgressed)) {
      this.answers.forget();
      if (this.isDue()) {
        this.beginRound();
        asking.push(...aboutRange);
      } else {
        for (const follower of aboutRange) follower.offerUpdate();
      }
    }
    await Promise.all(asking.map((follower) => follower.follow()));
  }

  /** The cards that follow the range stay in step, and share their answers. */
  async update(chosen: Follower): Promise<void> {
    const inStep = this.followers.filter((each) => each.follows && each.isAboutRange());
    const isInStep = inStep.includes(chosen);
    if (isInStep) this.beginRound();
    await Promise.all((isInStep ? inStep : [chosen]).map((follower) => follower.update()));
  }

  private mayHaveChanged(hasProgressed: boolean): boolean {
    // Another sensor may send any time to the archive.
    if (this.scope.tier.hasSensors) return hasProgressed;
    const { status } = this.round;
    return !isPast(this.scope, status) && trafficOf(status) !== trafficOf(this.latest);
  }

  private isDue(): boolean {
    const { status, began, cost } = this.round;
    const advance = clockOf(this.latest) - clockOf(status);
    return performance.now() - began >= pauseFor(lengthOf(this.scope, status), cost, advance);
  }

  private beginRound(): void {
    this.round = { status: this.latest, began: performance.now(), cost: 0 };
  }
}
