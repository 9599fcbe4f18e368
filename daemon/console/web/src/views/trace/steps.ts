import type { Page } from '../../page';
import { sensorShares } from '../../ui/by_sensor';
import { type Child, el } from '../../ui/dom';
import { formatBytes, formatDuration } from '../../ui/format';
import { hostChain, namedService, outcomeBadge, timeLabel } from '../../ui/widgets';
import type { Step } from './paths';

const MAX_SERVICES = 3;

function pauseBefore(step: Step, previous: Step | undefined): string {
  if (!previous) return '';
  const pause = Date.parse(step.time) - Date.parse(previous.time);
  return pause < 0
    ? `${formatDuration(-pause)} earlier: out of order`
    : pause === 0
      ? 'in the same tick'
      : `${formatDuration(pause)} later`;
}

function serviceLabels({ services = [] }: Step): Child[] {
  return [
    ...services
      .slice(0, MAX_SERVICES)
      .map(({ service, name }) => namedService(el('span', 'service', service), name)),
    services.length > MAX_SERVICES && `+${services.length - MAX_SERVICES}`,
  ];
}

/** A path hop by hop, as a story. */
export function stepList(page: Page, steps: Step[]): HTMLElement {
  const items = steps.map((step, i) =>
    el(
      'li',
      '',
      el(
        'div',
        'step-time',
        timeLabel(page, step.time),
        el('span', 'hint', pauseBefore(step, steps[i - 1])),
      ),
      hostChain(page, [step.src, step.dst]),
      el(
        'div',
        'step-detail',
        ...serviceLabels(step),
        step.failed && outcomeBadge('failed'),
        step.bytes !== undefined &&
          el('span', 'hint', `${formatBytes(step.bytes)} sent from then on`),
      ),
      step.sensors && sensorShares(step.sensors),
    ),
  );
  return el('ol', { class: 'steps', 'aria-label': 'Hop by hop' }, ...items);
}
