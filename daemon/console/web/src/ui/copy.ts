import { button } from './dom';

/** Copies the text of `source`, or selects it where the browser has no clipboard to offer. */
export function copyButton(source: HTMLElement): HTMLButtonElement {
  const copy = button('Copy', () => {
    getSelection()?.selectAllChildren(source);
    const report = (label: string) => (): void => void (copy.textContent = label);
    const leaveToUser = report('Press Ctrl+C');
    // Browsers offer the clipboard only over TLS or loopback.
    if (isSecureContext)
      navigator.clipboard.writeText(source.innerText).then(report('Copied'), leaveToUser);
    else leaveToUser();
  });
  copy.addEventListener('blur', () => (copy.textContent = 'Copy'));
  return copy;
}
