import { type ApiRequest, urlOf } from './request';
import { storedToken } from './token';

export const UNAUTHORIZED_EVENT = 'hostgraph:unauthorized';

async function complaintOf(response: Response): Promise<string> {
  // A proxy's errors need not be JSON.
  const answer = (await response.json().catch(() => null)) as {
    error?: { message?: string };
  } | null;
  return answer?.error?.message ?? `The server answered ${response.status} ${response.statusText}.`;
}

export async function send(request: ApiRequest, signal?: AbortSignal): Promise<Response> {
  const token = storedToken();
  const response = await fetch(urlOf(request), {
    method: request.body === undefined ? 'GET' : 'POST',
    headers: token === null ? {} : { Authorization: `Bearer ${token}` },
    body: request.body,
    cache: 'no-store',
    signal,
  }).catch((cause: unknown) => {
    throw new Error('hostgraph does not answer. Is it still running?', { cause });
  });
  if (response.status === 401 && token === storedToken())
    dispatchEvent(new Event(UNAUTHORIZED_EVENT));
  if (!response.ok) throw new Error(await complaintOf(response), { cause: response.status });
  return response;
}

export async function fetchJson<Answer>(
  request: ApiRequest,
  signal?: AbortSignal,
): Promise<Answer> {
  return (await (await send(request, signal)).json()) as Answer;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Whether the API found fault with the question, rather than failed to answer it. */
export function isRefusal(error: unknown): boolean {
  return error instanceof Error && error.cause === 400;
}
