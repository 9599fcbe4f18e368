import type { Query } from '../../api/request';
import type { Conversation, List } from '../../api/types';
import { ZONES } from '../../api/zones';
import type { Page, View } from '../../page';
import { linkWith } from '../../route';
import { el } from '../../ui/dom';
import { pagedPanel } from '../../ui/paging';
import { emptyState, heading, tabs } from '../../ui/widgets';
import { ANY_ENDS, filteredQuery, filterForm, orderChooser } from './filters';
import { conversationTable } from './table';

const ROWS = 25;

function zoneTabs({ params }: Page): HTMLElement {
  const isChosen = (ends: Query): boolean =>
    Object.keys(ANY_ENDS).every((name) => params.get(name) === (ends[name] ?? null));
  const links = [{ label: 'All', ends: {} }, ...ZONES].map(({ label, ends }) =>
    el(
      'a',
      { href: linkWith({ ...ANY_ENDS, ...ends }), 'aria-current': isChosen(ends) && 'true' },
      label,
    ),
  );
  return tabs('Between', links);
}

function listPanel(page: Page): HTMLElement {
  return pagedPanel(page, {
    title: 'Conversations',
    hint: 'Sent and received by the client',
    key: 'list',
    rows: ROWS,
    controls: [orderChooser(page)],
    load: async (ask, slice) =>
      ask<List<Conversation>>({
        path: 'conversations',
        query: { ...(await filteredQuery(page)), ...slice },
      }),
    draw: ({ items, total }) => [
      total === 0
        ? emptyState('No conversations', 'Nothing in this range passes the filters.')
        : conversationTable(page, items),
    ],
  });
}

export const conversationsView: View = {
  name: 'conversations',
  title: 'Conversations',
  render: (page) => [
    heading(
      'Conversations',
      'Each is all traffic between one client and one service of one server.',
    ),
    zoneTabs(page),
    filterForm(page),
    listPanel(page),
  ],
};
