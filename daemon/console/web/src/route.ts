// All that a view shows follows from the location hash: #/view?parameters.
import { type Query, queryString } from './api/request';
import { SHARED_NAMES } from './api/scope';

/** Ends the name of each parameter that holds the number of a list's page. */
export const PAGE_SUFFIX = '_page';

export interface Route {
  view: string;
  params: URLSearchParams;
}

export function currentRoute(): Route {
  const [, view = '', search = ''] = /^#\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { view: view || 'overview', params: new URLSearchParams(search) };
}

/** Another view, in the same scope. */
export function linkTo(view: string, own: Query = {}): string {
  const shared = [...currentRoute().params].filter(([name]) => SHARED_NAMES.includes(name));
  return `#/${view}${queryString({ ...Object.fromEntries(shared), ...own })}`;
}

/** This view, with some parameters changed. Its lists start again from their first page. */
export function linkWith(changes: Query): string {
  const { view, params } = currentRoute();
  const kept = [...params].filter(([name]) => !name.endsWith(PAGE_SUFFIX));
  return `#/${view}${queryString({ ...Object.fromEntries(kept), ...changes })}`;
}

/** Going to the present place asks its questions again. */
export function go(link: string): void {
  const before = location.href;
  location.hash = link;
  if (location.href === before) dispatchEvent(new HashChangeEvent('hashchange'));
}

/** Notes a change that the view has already drawn. */
export function record(changes: Query): void {
  history.pushState(
    null,
    '',
    linkWith({ ...Object.fromEntries(currentRoute().params), ...changes }),
  );
}
