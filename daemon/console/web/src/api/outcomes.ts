// Choosing traffic by who began its connection, and by how that connection ended.
import type { Query } from './request';

export const FAILED_OUTCOMES = 'refused,unanswered';

/** The parameters that make this choice. */
export const TRAFFIC_NAMES: readonly string[] = ['initiated', 'connected', 'outcome'];

/** Spread over a query, each of these replaces the choice that was made in it. */
export const ALL_TRAFFIC: Query = { initiated: null, connected: null, outcome: null };
export const INITIATED: Query = { ...ALL_TRAFFIC, initiated: true };
export const CONNECTED: Query = { ...ALL_TRAFFIC, connected: true };
export const ANSWERED: Query = { ...INITIATED, outcome: 'answered' };
export const FAILED: Query = { ...INITIATED, outcome: FAILED_OUTCOMES };
export const REFUSED: Query = { ...INITIATED, outcome: 'refused' };
export const UNANSWERED: Query = { ...INITIATED, outcome: 'unanswered' };

/**
 * The same choice of connections with their replies, which "connected" and "initiated" leave out.
 * It is for conversations, services and changes: no other route takes `called`.
 */
export function withReplies(query: Query): Query {
  const isConnected = String(query.connected) === 'true';
  const called = isConnected || String(query.initiated) === 'true' ? true : null;
  const outcome = query.outcome ?? (isConnected ? 'answered,unknown' : null);
  return { ...query, ...ALL_TRAFFIC, outcome, called };
}
