import { type ApiRequest, curlCommand } from '../api/request';
import { storedToken } from '../api/token';
import { copyButton } from './copy';
import { button, el } from './dom';

export interface CurlBox {
  toggle: HTMLElement;
  box: HTMLElement;
  list: (requests: ApiRequest[]) => void;
}

export function curlBox(): CurlBox {
  const commands = el('pre', { tabindex: 0 });
  const box = el('div', { class: 'curl', hidden: true }, commands, copyButton(commands));
  const toggle = button(
    'curl',
    () => {
      box.hidden = !box.hidden;
      toggle.setAttribute('aria-expanded', String(!box.hidden));
    },
    { class: 'quiet mono', 'aria-expanded': 'false', title: 'The commands behind this answer' },
  );
  const list = (requests: ApiRequest[]): void => {
    const text = [
      ...new Set(requests.map((request) => curlCommand(request, storedToken() !== null))),
    ].join('\n');
    toggle.hidden = requests.length === 0;
    if (commands.textContent !== text) commands.textContent = text;
  };
  return { toggle, box, list };
}
