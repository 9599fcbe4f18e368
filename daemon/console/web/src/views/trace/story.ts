// What the answers of a trace share: the verdict, its doubts, and the picture beside its steps.
import type { Page } from '../../page';
import { type Child, el } from '../../ui/dom';
import { traceDiagram } from './diagram';
import { fromRoot } from './paths';
import type { TraceQuestion } from './question';
import { stepList } from './steps';
import { type Branch, longestChain } from './tree';

export const LOOSEN =
  'Try a wider range of time, other services, more kinds of “Traffic”, or without “In time order”.';

export function verdict(...text: Child[]): HTMLElement {
  return el('p', 'verdict', ...text);
}

export function doubt(label: string, text: string): HTMLElement {
  return el('p', 'caveat', el('span', 'badge warning', label), el('span', '', text));
}

export function diagramAndSteps(
  page: Page,
  question: TraceQuestion,
  tree: Branch,
  stepsTitle: string,
): HTMLElement {
  const steps = stepList(page, fromRoot(question, longestChain(tree)));
  return el(
    'div',
    'trace-layout',
    traceDiagram(page, tree, question.direction),
    el('div', 'story', el('h3', '', stepsTitle), steps),
  );
}
