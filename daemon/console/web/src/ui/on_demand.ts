import { messageOf } from '../api/client';
import { type Child, el, present } from './dom';

/** A cell whose details cost a query of their own, which is asked only when the reader opens it. */
export function onDemand(label: Child, title: string, load: () => Promise<Child[]>): HTMLElement {
  const answer = el('div', { role: 'status' });
  const details = el('details', 'on-demand', el('summary', { title }, label), answer);
  details.addEventListener('toggle', () => {
    if (!details.open) return;
    answer.textContent = 'Loading…';
    load().then(
      (content) => answer.replaceChildren(...present(content)),
      (error: unknown) => (answer.textContent = messageOf(error)),
    );
  });
  return details;
}
