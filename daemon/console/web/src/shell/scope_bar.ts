import { TRAFFIC_NAMES } from '../api/outcomes';
import type { Query } from '../api/request';
import type { SharedParameter } from '../api/scope';
import { chosenSensors, endOf } from '../api/sensors';
import { clockOf, type Page, type View } from '../page';
import { go, linkWith } from '../route';
import { button, el } from '../ui/dom';
import { foldable } from '../ui/fold';
import { type Choice, field, form, select, submitButton, textInput } from '../ui/form';
import { rfc3339 } from '../ui/format';
import { completeTime } from '../ui/typed_time';
import { sensorChooser } from './sensor_chooser';
import { chosenTraffic, trafficChooser } from './traffic_chooser';

const PRESETS: Choice[] = [
  ['', 'All time'],
  ['-5m', 'Last 5 minutes'],
  ['-15m', 'Last 15 minutes'],
  ['-1h', 'Last hour'],
  ['-24h', 'Last 24 hours'],
];
const CUSTOM: Choice = ['custom', 'Custom'];
const ARCHIVE_PRESETS: [milliseconds: number, label: string][] = [
  [900_000, 'The archive’s last 15 minutes'],
  [3_600_000, 'The archive’s last hour'],
  [86_400_000, 'The archive’s last 24 hours'],
];

/** The API counts "-1h" from the daemon's clock, which may be nowhere near the archive's end. */
async function addArchivePresets({ params, sensors }: Page, chooser: HTMLElement): Promise<void> {
  const end = endOf(await sensors.catch(() => []), chosenSensors(params));
  if (end === null) return;
  for (const [span, label] of ARCHIVE_PRESETS) {
    const value = rfc3339(Math.max(0, end - span));
    const selected = value === params.get('from') && !params.has('to');
    chooser.append(el('option', { value, selected }, label));
  }
}

function presetChooser(page: Page): HTMLElement {
  const { params } = page;
  const preset = params.has('to')
    ? undefined
    : PRESETS.find(([from]) => from === (params.get('from') ?? ''));
  const choices = preset ? PRESETS : [CUSTOM, ...PRESETS];
  const chooser = select('scope-preset', choices, (preset ?? CUSTOM)[0], (from) =>
    go(linkWith({ from, to: null })),
  );
  void addArchivePresets(page, chooser);
  return chooser;
}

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
    field('Range', presetChooser(page)),
    ...controls.map(({ label, input }) => field(label, input)),
    traffic && field('Traffic', traffic),
    submitButton('scope-apply', 'Apply', ''),
    names.some((name) => params.has(name)) && button('Clear', clear, { class: 'quiet' }),
    el(
      'div',
      'tier-choice',
      field(
        'Tier',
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
  if (scope.query.tier) set.push(scope.tier.name);
  return foldable(bar, 'Filters', set);
}
