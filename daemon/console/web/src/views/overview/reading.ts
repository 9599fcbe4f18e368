import type { Ask } from '../../api/ask';
import type { Overview } from '../../api/types';
import type { Page } from '../../page';
import { PAGE_ROWS } from '../../ui/paging';

/** Four cards ask this same question, so that the range is read once for all of them. */
export type AskOverview = (ask: Ask) => Promise<Overview>;

export function overviewOf(page: Page, sort: string): AskOverview {
  return (ask) => ask({ path: 'overview', query: { ...page.scope.query, sort, limit: PAGE_ROWS } });
}
