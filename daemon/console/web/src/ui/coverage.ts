import { TIERS } from '../api/scope';
import type { Coverage } from '../api/types';
import { linkWith } from '../route';
import { el } from './dom';

/** Says where answers are estimated or incomplete; each reason once. */
export function coverageMarks(answers: Coverage[]): HTMLElement[] {
  const marks: HTMLElement[] = [];
  if (answers.some(({ exact }) => exact === false)) {
    marks.push(
      el('p', 'caveat', el('span', 'badge warning', 'Estimated'), 'This answer is not exact.'),
    );
  }
  const incomplete = answers.filter(({ complete }) => complete === false);
  for (const [reason, answer] of new Map(
    incomplete.map((each) => [each.incomplete_because, each]),
  )) {
    const other = TIERS.find(({ name, totalsOnly }) => name === answer.other_tier && !totalsOnly);
    const offer =
      other && el('a', { href: linkWith({ tier: other.name }) }, `Switch to ${other.name}`);
    marks.push(
      el('p', 'caveat', el('span', 'badge warning', 'Incomplete'), el('span', '', reason), offer),
    );
  }
  return marks;
}
