import { TRAFFIC_NAMES } from '../api/outcomes';
import type { Query } from '../api/request';
import type { SharedParameter } from '../api/scope';

import { clockOf, type Page, type View } from '../page';
import { go, linkWith } from '../route';
import { button, el } from '../ui/dom';
import { foldable } from '../ui/fold';
import { type Choice, field, form, select, submitButton, textInput } from '../ui/form';

import { completeTime } from '../ui/typed_time';
import { rangeChooser } from './ranges';
import { sensorChooser } from './sensor_chooser';
import { chosenTraffic, trafficChooser } from './traffic_chooser';

function inputFor(
  { name, kind, placeholder, help = '' }: SharedParameter,
  value: string | null,
): HTMLInputElement {
  const input = textInput(`scope-${name}`, value, placeholder);
  input.className = `${kind}-input`;
  input.title = help;
  return input;
}

function valueOf(
  kind: SharedParameter['kind'],
  input: HTMLInputElement,
  clock: string | null,
): string {
  return kind === 'time' ? completeTime(input.value, clock) : input.value.trim();
}

/** The tier and the parameters that all views share. */
export function scopeBar(page: Page, view: View): HTMLElement {
  const { params, scope } = page;
  const parameters = scope.parameters.filter(
    ({ name }) => name !== 'service' || !view.choosesService,
  );
  const controls = parameters.map((parameter) => ({
    ...parameter,
    input: inputFor(parameter, params.get(parameter.name)),
  }));
  const traffic = scope.tier.totalsOnly || view.choosesTraffic ? null : trafficChooser(params);
  const names = [...controls.map(({ name }) => name), ...(traffic ? TRAFFIC_NAMES : [])];
  const typed = (): Query =>
    Object.fromEntries(
      controls.map(({ name, kind, input }) => [name, valueOf(kind, input, clockOf(page))]),
    );
  const apply = (): void => go(linkWith({ ...typed(), ...(traffic && chosenTraffic(traffic)) }));
  const clear = (): void => go(linkWith(Object.fromEntries(names.map((name) => [name, null]))));
  traffic?.addEventListener('change', apply);
  const tiers = scope.tiers.map(({ name, label }): Choice => [name, label]);
  const bar = form(
    'scope',
    apply,
    field('Range', rangeChooser(page)),
    ...controls.map(({ label, input }) => field(label, input)),
    traffic && field('Traffic', traffic),
    submitButton('scope-apply', 'Apply', ''),
    names.some((name) => params.has(name)) && button('Clear', clear, { class: 'quiet' }),
    el(
      'div',
      'tier-choice',
      field(
        'Store',
        select('scope-tier', tiers, scope.tier.name, (tier) =>
          go(linkWith({ tier, sensor: null })),
        ),
      ),
      scope.tier.hasSensors && sensorChooser(page),
    ),
  );
  const set = controls
    .filter(({ input }) => input.value !== '')
    .map(({ name, input }) => `${name} ${input.value}`);
  if (traffic?.value) set.push(traffic.selectedOptions[0]?.text.toLowerCase() ?? '');
  if (scope.query.tier && scope.tier.name !== 'auto') set.push(scope.tier.name);
  return foldable(bar, 'Filters', set);
}
