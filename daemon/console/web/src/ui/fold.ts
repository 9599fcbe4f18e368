import { button, el } from './dom';

/** On a phone, folds a form of filters away behind a button that says what is set. */
export function foldable<Form extends HTMLElement>(form: Form, label: string, set: string[]): Form {
  const toggle = button(
    el('span', '', label, set.length > 0 && el('bdi', 'hint', `: ${set.join(', ')}`)),
    () => (toggle.ariaExpanded = String(form.classList.toggle('open'))),
    { class: 'quiet fold-toggle', 'aria-expanded': 'false' },
  );
  form.classList.add('foldable');
  form.prepend(toggle);
  return form;
}
