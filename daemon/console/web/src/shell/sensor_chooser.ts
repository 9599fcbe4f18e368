import { messageOf } from '../api/client';
import { chosenSensors } from '../api/sensors';
import type { Page } from '../page';
import { go, linkWith } from '../route';
import { button, el } from '../ui/dom';
import { checkbox, flagField } from '../ui/form';
import { plural, shorten } from '../ui/format';
import { note } from '../ui/widgets';

const MAX_LABEL = 24;

function labelOf(chosen: string[]): string {
  if (chosen.length > 1) return plural(chosen.length, 'sensor');
  return shorten(chosen[0] ?? 'All sensors', MAX_LABEL);
}

/** Ticks take effect together, since each new choice asks the archive everything again. */
export function sensorChooser(page: Page): HTMLElement {
  const chosen = chosenSensors(page.params);
  const boxes = new Map<string, HTMLInputElement>();
  const choose = (names: string[]): void => {
    // The focus returns by id after the view is drawn anew, and the menu is closed by then.
    toggle.focus();
    go(linkWith({ sensor: names.join(',') }));
  };
  const apply = (): void => choose([...boxes].filter(([, box]) => box.checked).map(([n]) => n));
  const list = el('div', { class: 'choices', role: 'group', 'aria-label': 'Sensors' }, 'Loading…');
  const menu = el(
    'div',
    { class: 'menu', hidden: true, tabindex: -1 },
    list,
    el(
      'div',
      'actions',
      button('All sensors', () => choose([]), { class: 'quiet' }),
      button('Show', apply, { class: 'primary' }),
    ),
  );
  const setOpen = (isOpen: boolean): void => {
    menu.hidden = !isOpen;
    toggle.ariaExpanded = String(isOpen);
  };
  const toggle = button(labelOf(chosen), () => setOpen(menu.hidden), {
    id: 'scope-sensors',
    class: chosen.length > 0 && 'narrowed',
    title: chosen.join(', '),
    'aria-label': `Sensors: ${labelOf(chosen)}`,
    'aria-expanded': 'false',
  });
  const chooser = el('div', 'sensor-chooser', toggle, menu);
  chooser.addEventListener('keydown', (event) => {
    if (event.key === 'Escape') {
      setOpen(false);
      toggle.focus();
    } else if (event.key === 'Enter' && event.target instanceof HTMLInputElement) {
      event.preventDefault();
      apply();
    }
  });
  for (const type of ['pointerdown', 'focusin'])
    addEventListener(type, (event) => event.composedPath().includes(chooser) || setOpen(false), {
      signal: page.signal,
    });

  // A link may name a sensor that the archive lacks; it is listed so that it can be unticked.
  const offer = (known: string[], remark: string): void => {
    for (const name of new Set([...known, ...chosen]))
      boxes.set(name, checkbox(`scope-sensor-${boxes.size}`, chosen.includes(name)));
    list.replaceChildren(...[...boxes].map(([name, box]) => flagField(name, box, name)));
    list.after(note(remark));
  };
  page.sensors.then(
    (sensors) =>
      offer(
        sensors.map(({ sensor }) => sensor),
        sensors.length > 0
          ? 'Traffic that two sensors saw counts twice.'
          : 'No sensor has sent anything.',
      ),
    (error: unknown) => offer([], messageOf(error)),
  );
  return chooser;
}
