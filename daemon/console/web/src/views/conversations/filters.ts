// What the list of conversations and the list of changes share: whose they are, and their order.
import { resolveSet } from '../../api/names';
import { withReplies } from '../../api/outcomes';
import type { Query } from '../../api/request';
import type { Page } from '../../page';
import { go, linkWith } from '../../route';
import { button } from '../../ui/dom';
import { foldable } from '../../ui/fold';
import { type Choice, field, form, select, submitButton, textInput } from '../../ui/form';

export interface Filter {
  name: string;
  label: string;
  placeholder: string;
  complete?: (typed: string) => string;
}

const ENDS: readonly Filter[] = [
  { name: 'client', label: 'Client', placeholder: 'any, or e.g. local,!10.0.0.1' },
  { name: 'server', label: 'Server', placeholder: 'any, or e.g. internet' },
  { name: 'host', label: 'Either end', placeholder: 'any, or a prefix or a name' },
];

const ORDERS: Choice[] = [
  ['', 'Most bytes'],
  ['sent', 'Most sent'],
  ['received', 'Most received'],
  ['connections', 'Most connections'],
  ['first_seen', 'Earliest first'],
  ['last_seen', 'Latest first'],
];

export const ANY_ENDS: Query = Object.fromEntries(ENDS.map(({ name }) => [name, null]));

export function filterForm({ params }: Page, more: Filter[] = []): HTMLElement {
  const filters = [...ENDS, ...more].map((filter) => ({
    ...filter,
    input: textInput(`filter-${filter.name}`, params.get(filter.name), filter.placeholder),
  }));
  const goWith = (valueOf: (filter: (typeof filters)[number]) => string): void =>
    go(linkWith(Object.fromEntries(filters.map((filter) => [filter.name, valueOf(filter)]))));
  const set = filters
    .filter(({ name }) => params.has(name))
    .map(({ label, input }) => `${label.toLowerCase()} ${input.value}`);
  const element = form(
    'panel question',
    () => goWith(({ input, complete }) => complete?.(input.value) ?? input.value.trim()),
    ...filters.map(({ label, input }) => field(label, input)),
    submitButton('filter-submit', 'Show'),
    set.length > 0 && button('Reset', () => goWith(() => ''), { class: 'quiet' }),
  );
  return foldable(element, more.length > 0 ? 'Hosts and baseline' : 'Hosts', set);
}

export function orderChooser({ params }: Page): HTMLElement {
  const chooser = select('sort', ORDERS, params.get('sort') ?? '', (sort) =>
    go(linkWith({ sort })),
  );
  chooser.ariaLabel = 'Order';
  return chooser;
}

/** The scope, the ends with their names resolved, and the order. */
export async function filteredQuery(page: Page): Promise<Query> {
  const query = withReplies({ ...page.scope.query, sort: page.params.get('sort') });
  for (const { name } of ENDS)
    query[name] = await resolveSet(page, page.ask, page.params.get(name));
  return query;
}
