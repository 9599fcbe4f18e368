// A view's parameters may hold names where it needs hosts. They are looked up before it is drawn.
import { messageOf } from '../api/client';
import { needsNoLookup, type Resolution, resolveHost } from '../api/names';
import { isAddress } from '../api/networks';
import type { Page, View } from '../page';
import { linkTo, linkWith } from '../route';
import { el } from '../ui/dom';
import { plural } from '../ui/format';
import { namedHostColumns } from '../ui/name_table';
import { table } from '../ui/table';
import { emptyState, linkButton } from '../ui/widgets';

type Lookup = Resolution & { parameter: string; typed: string };

export function parametersWithNames({ params }: Page, view: View): string[] {
  return (view.hostParameters ?? []).filter((parameter) => {
    const typed = params.get(parameter);
    return typed && !isAddress(typed);
  });
}

function card(title: string, ...content: Node[]): HTMLElement {
  return el(
    'section',
    { class: 'panel', 'aria-label': title },
    el('header', '', el('h2', '', title)),
    el('div', 'panel-body', ...content),
  );
}

function question(page: Page, lookup: Lookup): HTMLElement {
  const { parameter, typed } = lookup;
  if (lookup.kind !== 'choices') {
    const nothing = needsNoLookup(page, typed)
      ? emptyState(`“${typed}” is not one host`, 'It is a set of hosts.')
      : emptyState(`No host is named “${typed}”`, 'No whole name in this range is spelled so.');
    nothing.append(linkButton('Search for it', linkTo('search', { q: typed })));
    return card('Unknown host', nothing);
  }
  const { items, total } = lookup.choices;
  return card(
    'Which host?',
    el('p', 'note', el('bdi', '', typed), ` has ${plural(total, 'address', 'addresses')}.`),
    table(
      items,
      total,
      namedHostColumns(page, (host) => linkWith({ [parameter]: host })),
    ),
  );
}

/** The view, or the choices, or nothing if the names have given way to addresses in the URL. */
export async function renderWithNames(page: Page, view: View): Promise<Node[]> {
  try {
    const lookups = await Promise.all(
      parametersWithNames(page, view).map(async (parameter): Promise<Lookup> => {
        const typed = page.params.get(parameter) ?? '';
        return { parameter, typed, ...(await resolveHost(page, page.ask, typed)) };
      }),
    );
    page.signal.throwIfAborted();
    const open = lookups.find(({ kind }) => kind !== 'host');
    if (open) return [question(page, open)];
    const changes = lookups.flatMap((each): [string, string][] =>
      each.kind === 'host' && each.host !== each.typed ? [[each.parameter, each.host]] : [],
    );
    if (changes.length === 0) return view.render(page);
    location.replace(linkWith(Object.fromEntries(changes)));
    return [];
  } catch (error) {
    return [card('Unknown host', el('p', { class: 'failure', role: 'alert' }, messageOf(error)))];
  }
}
