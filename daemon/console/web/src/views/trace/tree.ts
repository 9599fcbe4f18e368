import type { NetworkFinder } from '../../api/networks';
import type { Direction } from '../../api/types';
import type { Step } from './paths';

const MAX_LOOSE_LEAVES = 3;

export interface Branch {
  host: string;
  /** The hop that joins it to its parent. */
  step?: Step;
  /** How many dead ends of one network it stands for, if more than itself. */
  folded?: number;
  children: Branch[];
}

function depthOf({ children }: Branch): number {
  return Math.max(0, ...children.map((child) => 1 + depthOf(child)));
}

const timeOf = ({ step }: Branch): number => Date.parse(step?.time ?? '');

/** Puts the longest chain first, and folds crowds of like dead ends so that it stands out. */
function tidy(branch: Branch, networkOf: NetworkFinder): Branch {
  const sorted = branch.children
    .map((child) => tidy(child, networkOf))
    .sort((a, b) => depthOf(b) - depthOf(a) || timeOf(a) - timeOf(b));
  const crowdOf = ({ host, step }: Branch): Branch[] =>
    sorted.filter(
      (other) =>
        other.children.length === 0 &&
        other.step?.failed === step?.failed &&
        networkOf(other.host)?.name === networkOf(host)?.name,
    );
  const children = sorted.flatMap((child) => {
    const crowd = crowdOf(child);
    if (child.children.length > 0 || crowd.length <= MAX_LOOSE_LEAVES) return [child];
    return crowd[0] === child ? [{ ...child, folded: crowd.length }] : [];
  });
  return { ...branch, children };
}

export function treeOf(
  root: string,
  direction: Direction,
  paths: Step[][],
  networkOf: NetworkFinder,
): Branch {
  const tree: Branch = { host: root, children: [] };
  for (const path of paths) {
    let parent = tree;
    for (const step of direction === 'out' ? path : [...path].reverse()) {
      const host = direction === 'out' ? step.dst : step.src;
      // Hops at different times stay apart, so that every branch is in time order.
      let child = parent.children.find(
        (each) => each.host === host && each.step?.time === step.time,
      );
      if (!child) parent.children.push((child = { host, step, children: [] }));
      parent = child;
    }
  }
  return tidy(tree, networkOf);
}

/** The steps along the first branches, from the root. */
export function longestChain({ children: [first] }: Branch): Step[] {
  return first?.step ? [first.step, ...longestChain(first)] : [];
}
