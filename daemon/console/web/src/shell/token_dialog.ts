import { forgetToken, storedToken, storeToken } from '../api/token';
import { el } from '../ui/dom';
import { field, form, submitButton } from '../ui/form';

export function askForToken(onEntered: () => void): void {
  if (document.getElementById('token')) return;
  const wasRefused = storedToken() !== null;
  forgetToken();
  // fetch() refuses headers with other characters.
  const input = el('input', {
    id: 'token',
    type: 'password',
    required: true,
    pattern: '[ -~]+',
    autocomplete: 'off',
  });
  const dialog = el('dialog', { 'aria-label': 'Access token' });
  const submit = (): void => {
    storeToken(input.value.trim());
    dialog.remove();
    onEntered();
  };
  dialog.append(
    form(
      'stack',
      submit,
      el('h2', '', 'This hostgraph needs a token'),
      el(
        'p',
        'hint',
        'It is in the file that http.token_file names. This tab keeps it until it is closed.',
      ),
      wasRefused && el('p', { class: 'failure', role: 'alert' }, 'That token was refused.'),
      field('Token', input),
      submitButton('token-submit', 'Unlock'),
    ),
  );
  dialog.addEventListener('cancel', (event) => event.preventDefault());
  dialog.addEventListener('close', () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}
