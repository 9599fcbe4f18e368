import { clockOf, type Page } from '../../page';
import { go, linkWith } from '../../route';
import {
  checkbox,
  type Choice,
  field,
  flagField,
  form,
  select,
  submitButton,
  textInput,
} from '../../ui/form';
import { completeTime } from '../../ui/typed_time';
import type { TraceQuestion } from './question';

const DIRECTIONS: Choice[] = [
  ['out', 'Onward, after'],
  ['in', 'Backward, before'],
];

const FOLLOWS: Choice[] = [
  ['connected', 'Connected'],
  ['attempts', 'Failed attempts too'],
  ['replies', 'Any, replies too'],
];

export function traceForm(page: Page, question: TraceQuestion): HTMLElement {
  const src = textInput('trace-src', question.src, 'address or name');
  const dst = textInput('trace-dst', question.dst, 'any host');
  const at = textInput('trace-at', question.at, '09:14, RFC 3339, or -15m');
  const direction = select('trace-direction', DIRECTIONS, question.direction);
  const maxHops = textInput('trace-hops', question.maxHops, 'any');
  const ordered = checkbox('trace-ordered', question.ordered);
  const follows = select('trace-follows', FOLLOWS, question.follows);
  const knowsOrder = !page.scope.tier.totalsOnly;
  src.required = true;
  const submit = (): void =>
    go(
      linkWith({
        src: src.value.trim(),
        dst: dst.value.trim(),
        at: completeTime(at.value, clockOf(page)),
        direction: direction.value === 'in' && 'in',
        max_hops: maxHops.value.trim(),
        ...(knowsOrder && {
          unordered: !ordered.checked,
          attempts: follows.value === 'attempts',
          replies: follows.value === 'replies',
        }),
      }),
    );
  for (const control of [direction, ordered, follows]) control.addEventListener('change', submit);
  return form(
    'panel question',
    submit,
    field('Host', src),
    field('Direction', direction),
    field('Time', at),
    field('Target', dst),
    field('Hops', maxHops),
    knowsOrder && field('Traffic', follows),
    knowsOrder && flagField('In time order', ordered, 'Each hop is no earlier than the one before'),
    submitButton('trace-submit', 'Trace'),
  );
}
