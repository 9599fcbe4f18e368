import { resolveSet } from '../api/names';
import { resolvePatternJson, resolvePatternLine } from '../api/pattern_names';
import type { List, Match } from '../api/types';
import type { Page, View } from '../page';
import { go, linkTo, linkWith } from '../route';
import { el } from '../ui/dom';
import { checkbox, field, flagField, form, submitButton, textInput } from '../ui/form';
import { pagedPanel } from '../ui/paging';
import { type Column, table } from '../ui/table';
import { emptyState, heading, hostLink, note, timeLabel } from '../ui/widgets';
import { traceLink } from './events';

const MATCH_ROWS = 25;

const EXAMPLES = [
  {
    title: 'SSH hop chain',
    about: 'A login, and from there another',
    pattern: '?a =tcp/22=> ?b =tcp/22=> ?c',
    within: '10m',
  },
  {
    title: 'Login, then a database',
    about: 'Reached over SSH, then a client of SQL',
    pattern: '?user =tcp/22=> ?relay =tcp/5432,tcp/3306=> ?db',
    within: '15m',
  },
  {
    title: 'Staged upload',
    about: 'Takes 10 MB, and sends as much on',
    pattern: '?source -10MB-> ?relay -10MB-> ?sink',
    within: '10m',
  },
  {
    title: 'Login, then files and web',
    about: 'Two chains that share a host',
    pattern: '?a =tcp/22=> ?b =tcp/445=> ?files ; ?b =tcp/443=> ?out',
    within: '15m',
  },
];

/** Reads "?a=workstations ?b=10.2.0.0/16,10.3.0.0/16". */
async function parseConfinements(page: Page, text: string): Promise<Record<string, string>> {
  const entries = text
    .split(/\s+/)
    .filter(Boolean)
    .map(async (word): Promise<[string, string]> => {
      const [, variable, places] = /^([^=]+)=(.+)$/.exec(word) ?? [];
      if (!variable || !places)
        throw new Error(`Confine: "${word}" should look like ?a=10.1.0.0/16`);
      return [variable, await resolveSet(page, page.ask, places)];
    });
  return Object.fromEntries(await Promise.all(entries));
}

async function bodyOf(page: Page): Promise<string> {
  const { params } = page;
  const pattern = params.get('pattern') ?? '';
  if (pattern.startsWith('{')) return resolvePatternJson(page, pattern);
  const confine = params.get('confine');

  return JSON.stringify({
    edges: await resolvePatternLine(page, pattern),
    ordered: params.get('unordered') !== 'true',
    within: params.get('within') ?? undefined,
    hosts: confine ? await parseConfinements(page, confine) : undefined,
  });
}

function patternForm({ params }: Page): HTMLElement {
  const pattern = textInput('pattern', params.get('pattern'), '?a =tcp/22=> ?b => ?c');
  const confine = textInput('pattern-confine', params.get('confine'), '?a=10.1.0.0/16');
  const within = textInput('pattern-within', params.get('within'), 'any');
  const ordered = checkbox('pattern-ordered', params.get('unordered') !== 'true');
  pattern.required = true;
  const submit = (): void =>
    go(
      linkWith({
        pattern: pattern.value.trim(),
        confine: confine.value.trim(),
        within: within.value.trim(),
        unordered: !ordered.checked,
      }),
    );
  const code = (text: string): HTMLElement => el('code', '', text);
  return form(
    'panel question',
    submit,
    field('Pattern', pattern),
    field('Confine', confine),
    field('Within', within),
    flagField('In time order', ordered),
    submitButton('pattern-submit', 'Search'),
    note(
      code('?a'),
      ' is any host, ',
      code('=>'),
      ' a connection that did not fail, ',
      code('=tcp/22,udp/53=>'),
      ' one to these services, ',
      code('-tcp/22->'),
      ' failed attempts too, ',
      code('->'),
      ' any traffic, ',
      code('-10MB->'),
      ' at least that much, and ',
      code(';'),
      ' starts another chain. A pattern in JSON works too.',
    ),
  );
}

function examples(): HTMLElement {
  const cards = EXAMPLES.map(({ title, about, pattern, within }) =>
    el(
      'a',
      { class: 'panel example', href: linkTo('patterns', { pattern, within }) },
      el('strong', '', title),
      el('span', 'hint', about),
      el('code', '', ...pattern.split(' ').flatMap((word) => [el('span', '', word), ' '])),
    ),
  );
  return el('nav', { class: 'examples', 'aria-label': 'Examples' }, ...cards);
}

function matchesPanel(page: Page): HTMLElement {
  return pagedPanel(page, {
    title: 'Matches',
    key: 'matches',
    rows: MATCH_ROWS,
    load: async (ask, slice) =>
      ask<List<Match>>({
        path: 'match',
        query: { ...page.scope.query, ...slice },
        body: await bodyOf(page),
      }),
    draw({ items }) {
      const [first] = items;
      if (!first)
        return [
          emptyState('No match', 'Try a longer “Within”, a wider range, or fewer conditions.'),
        ];
      const variables = Object.keys(first.hosts);
      const columns: Column<Match>[] = [
        ...variables.map((variable) => ({
          title: variable,
          cell: ({ hosts }: Match) => hostLink(page, hosts[variable] ?? ''),
        })),
        ...first.times.map((_, i) => ({
          title: `Edge ${i + 1}`,
          cell: ({ times }: Match) => timeLabel(page, times[i]),
          minor: true,
        })),
      ];
      if (variables.length > 0)
        columns.push({
          title: 'Follow',
          cell: (match) => el('a', { href: traceLink(match) }, 'Trace'),
          numeric: true,
        });
      return [table(items, items.length, columns)];
    },
  });
}

export const patternsView: View = {
  name: 'patterns',
  title: 'Patterns',
  render: (page) => [
    heading('Patterns', 'Describe a shape of traffic, and find every set of hosts that fits it.'),
    examples(),
    patternForm(page),
    ...(page.params.get('pattern') ? [matchesPanel(page)] : []),
  ],
};
