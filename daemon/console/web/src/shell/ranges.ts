// The ranges that are offered by name.
import type { Query } from '../api/request';
import { chosenSensors, endOf } from '../api/sensors';
import { spanOf, windowStartInHistory } from '../api/times';
import type { Page } from '../page';
import { go, linkWith } from '../route';
import { type Child, el } from '../ui/dom';
import { type Choice, select } from '../ui/form';
import { formatDuration, rfc3339 } from '../ui/format';
import { linkButton } from '../ui/widgets';

const LAST_DAY: Choice = ['-24h', 'Last 24 hours'];
const LAST_WEEK: Choice = ['-7d', 'Last 7 days'];
const RECENT: Choice[] = [
  ['-5m', 'Last 5 minutes'],
  ['-15m', 'Last 15 minutes'],
  ['-1h', 'Last hour'],
  LAST_DAY,
  LAST_WEEK,
];
const ALL_HISTORY: Choice = ['history', 'All of history'];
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

/** Whether the choice of a range also chooses between the window and history. */
const spansBoth = ({ scope, status }: Page): boolean =>
  status.history !== undefined && !scope.tier.hasSensors && !scope.tier.totalsOnly;

function rangeOf(page: Page, value: string): Query {
  if (value === ALL_HISTORY[0]) return { from: null, to: null, tier: 'history' };
  return { from: value, to: null, ...(spansBoth(page) && { tier: null }) };
}

export function rangeChooser(page: Page): HTMLElement {
  const { params, scope } = page;
  const presets: Choice[] = spansBoth(page)
    ? [['', 'The window'], ...RECENT, ALL_HISTORY]
    : [['', 'All time'], ...RECENT];
  const current = params.get('from') ?? (scope.tier.name === 'history' ? ALL_HISTORY[0] : '');
  const preset = params.has('to') ? undefined : presets.find(([value]) => value === current);
  const choices = preset ? presets : [CUSTOM, ...presets];
  const chooser = select('scope-preset', choices, (preset ?? CUSTOM)[0], (value) =>
    go(linkWith(rangeOf(page, value))),
  );
  void addArchivePresets(page, chooser);
  return chooser;
}

/** Without a start, a view shows only the window. This says so where history has more. */
export function windowNotice(page: Page): Child {
  const { scope, status } = page;
  const kept = spanOf(status.history?.range);
  if (scope.query.tier !== 'auto' || scope.query.from || !kept) return null;
  if (windowStartInHistory(status) === null) return null;
  const shown = spanOf(status.window_range);
  const length = formatDuration((shown ?? kept).to - kept.from);
  return el(
    'nav',
    { class: 'window-notice', 'aria-label': 'Longer ranges' },
    el(
      'span',
      '',
      shown
        ? `This is only the last ${formatDuration(shown.to - shown.from)}.`
        : 'There is no recent traffic.',
      ` History holds ${length}.`,
    ),
    ...[LAST_DAY, LAST_WEEK, ALL_HISTORY].map(([value, label]) =>
      linkButton(label, linkWith(rangeOf(page, value))),
    ),
  );
}
