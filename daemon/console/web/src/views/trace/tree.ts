// The paths of a trace as one tree, in which every reached host counts exactly once.
import type { Ask } from '../../api/ask';
import type { Hop } from '../../api/types';
import type { Page } from '../../page';
import { networkNameOf } from '../../ui/hosts';
import { describeHop, fromRoot, mapInTurns, type Step } from './paths';
import type { TraceQuestion } from './question';

const MAX_LOOSE_LEAVES = 5;
const LEAVES_BESIDE_CROWD = 3;
const MAX_DESCRIBED_HOPS = 80;

export interface Branch {
  host: string;
  /** The hop that joins it to its parent. */
  step?: Step;
  /** How many dead ends of one network it stands for, if more than itself. */
  folded?: number;
  /** The host is also elsewhere in the tree, by the path that the table tells of. */
  isRepeat?: boolean;
  children: Branch[];
}

function depthOf({ children }: Branch): number {
  return children.reduce((deepest, child) => Math.max(deepest, 1 + depthOf(child)), 0);
}

const timeOf = (hop: Hop | undefined): number => Date.parse(hop?.time ?? '');

/** Each branch before those below it. */
function branchesBelow({ children }: Branch): Branch[] {
  return children.flatMap((child) => [child, ...branchesBelow(child)]);
}

/** Puts the longest chain first, and folds crowds of like dead ends so that it stands out. */
function tidy(page: Page, branch: Branch): Branch {
  const sorted = branch.children
    .map((child) => tidy(page, child))
    .sort((a, b) => depthOf(b) - depthOf(a) || timeOf(a.step) - timeOf(b.step));
  const crowds = new Map<string, Branch[]>();
  for (const leaf of sorted.filter(({ children }) => children.length === 0)) {
    const likeness = JSON.stringify([networkNameOf(page, leaf.host), leaf.step?.failed]);
    const crowd = crowds.get(likeness) ?? [];
    crowd.push(leaf);
    crowds.set(likeness, crowd);
  }
  const leaves = [...crowds.values()].flatMap((crowd) => {
    const [first, ...others] = crowd.slice(LEAVES_BESIDE_CROWD);
    if (!first || crowd.length <= MAX_LOOSE_LEAVES) return crowd;
    return [...crowd.slice(0, LEAVES_BESIDE_CROWD), { ...first, folded: 1 + others.length }];
  });
  return { ...branch, children: [...sorted.filter(({ children }) => children.length), ...leaves] };
}

/** Adds a path below the root, and returns the branch at its end. */
function graft(tree: Branch, question: TraceQuestion, path: Hop[]): Branch {
  const isForward = question.direction === 'out';
  let parent = tree;
  for (const step of fromRoot(question, path)) {
    const host = isForward ? step.dst : step.src;
    let child = parent.children.find((each) => each.host === host);
    if (!child) parent.children.push((child = { host, step, children: [] }));
    // The earliest arrival, or the latest departure, is in time for every path through it.
    const lead = timeOf(child.step) - timeOf(step);
    if (isForward ? lead > 0 : lead < 0) child.step = step;
    parent = child;
  }
  return parent;
}

/** A path to one host may pass another by a way that is not the best to that other. */
export function treeOf(page: Page, question: TraceQuestion, paths: Hop[][]): Branch {
  const tree: Branch = { host: question.src, children: [] };
  const ends = paths.map((path) => graft(tree, question, path));
  const all = branchesBelow(tree);
  const counted = new Map([...all, ...ends].map((branch) => [branch.host, branch]));
  for (const branch of all) branch.isRepeat = counted.get(branch.host) !== branch;
  return tidy(page, tree);
}

/** Without the root. */
export function hostsIn(tree: Branch): number {
  return branchesBelow(tree).reduce(
    (sum, each) => sum + (each.isRepeat ? 0 : (each.folded ?? 1)),
    0,
  );
}

/** Asks what each hop that is drawn carried, those of the longest chain first. */
export async function describeTree(
  page: Page,
  ask: Ask,
  question: TraceQuestion,
  tree: Branch,
): Promise<Branch> {
  const drawn = branchesBelow(tree).filter(({ folded }) => !folded);
  await mapInTurns(drawn.slice(0, MAX_DESCRIBED_HOPS), async (branch) => {
    branch.step &&= await describeHop(page, ask, question, branch.step);
  });
  return tree;
}

/** The steps along the first branches, from the root. */
export function longestChain({ children: [first] }: Branch): Step[] {
  return first?.step ? [first.step, ...longestChain(first)] : [];
}
