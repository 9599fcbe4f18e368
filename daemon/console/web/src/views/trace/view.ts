import type { View } from '../../page';
import { el } from '../../ui/dom';
import { failedAttemptsPanel } from './failed_attempts';
import { traceForm } from './form';
import { pathPanel } from './path_panel';
import { readQuestion } from './question';
import { radiusPanel } from './radius_panel';
import { startingPoints } from './starting_points';

export const traceView: View = {
  name: 'trace',
  title: 'Trace',
  totalsSuffice: (params) => Boolean(params.get('dst')),
  choosesTraffic: true,
  hasOwnTime: (params) => params.has('at'),
  hostParameters: ['src', 'dst'],
  render(page) {
    const question = readQuestion(page);
    const top = [el('h1', 'unseen', 'Trace'), traceForm(page, question)];
    if (question.src === '') return [...top, ...startingPoints(page)];
    return [
      ...top,
      question.dst === '' ? radiusPanel(page, question) : pathPanel(page, question),
      ...(page.scope.tier.totalsOnly ? [] : [failedAttemptsPanel(page, question)]),
    ];
  },
};
