import { type Child, el } from './dom';

export function field(label: string, control: HTMLElement): HTMLElement {
  return el('label', 'field', el('span', '', label), control);
}

/** Controls carry an id so that they get the focus back after the view is drawn anew. */
export function textInput(id: string, value: string | null, placeholder = ''): HTMLInputElement {
  return el('input', {
    id,
    type: 'text',
    value,
    placeholder,
    autocomplete: 'off',
    autocapitalize: 'off',
    spellcheck: 'false',
  });
}

export function checkbox(id: string, checked: boolean): HTMLInputElement {
  return el('input', { id, type: 'checkbox', checked });
}

export function flagField(label: string, box: HTMLInputElement, hint?: string): HTMLElement {
  return el('label', { class: 'flag', title: hint }, box, label);
}

export type Choice = [value: string, label: string];

export function select(
  id: string,
  choices: Choice[],
  chosen: string | null,
  onChange?: (value: string) => void,
): HTMLSelectElement {
  const element = el(
    'select',
    { id },
    ...choices.map(([value, label]) => {
      const option = el('option', { selected: value === chosen }, label);
      option.value = value;
      return option;
    }),
  );
  element.addEventListener('change', () => onChange?.(element.value));
  return element;
}

export function submitButton(id: string, label: string, kind = 'primary'): HTMLElement {
  return el('button', { id, type: 'submit', class: kind }, label);
}

export function form(
  className: string,
  onSubmit: () => void,
  ...children: Child[]
): HTMLFormElement {
  const element = el('form', className, ...children);
  element.addEventListener('submit', (event) => {
    event.preventDefault();
    onSubmit();
  });
  return element;
}
