import { fetchJson } from './client';
import type { ApiRequest } from './request';
import type { About, Described } from './types';

/** Asks the API. A panel's own also notes the question, and the answer's caveats. */
export type Ask = <Answer extends object>(request: ApiRequest) => Promise<Answer>;

/** The routes whose answers hold no host. */
const HOSTLESS = /^(status|sensors|networks|timeline|subgraph|services|hosts\/.*\/services)$/;

/** The same request, asking also for the names and facts of the hosts in its answer. */
export function described(request: ApiRequest): ApiRequest {
  if (HOSTLESS.test(request.path)) return request;
  return { ...request, query: { describe: true, ...request.query } };
}

/** Keeps in `known` what the answers tell about their hosts. */
export function describingAsk(known: Map<string, About>, signal: AbortSignal): Ask {
  return async <Answer extends object>(request: ApiRequest) => {
    const answer = await fetchJson<Answer & Described>(described(request), signal);
    // Events ignore the range, and may know another holder of an address.
    const isInRange = request.path !== 'events';
    for (const [host, about] of Object.entries(answer.about ?? {}))
      if (isInRange || !known.has(host)) known.set(host, about);
    return answer;
  };
}
