import type { Direction } from '../../api/types';
import type { Page } from '../../page';
import { linkTo } from '../../route';
import { el, svg } from '../../ui/dom';
import { formatCount, shorten, timeOfDay } from '../../ui/format';
import { nameOf, networkNameOf } from '../../ui/hosts';
import { toneOf } from '../../ui/theme';
import type { Step } from './paths';
import { type Branch, longestChain } from './tree';

const CARD = { width: 186, height: 44 };
const GAP = 104;
const COLUMN = CARD.width + GAP;
const ROW = 56;
const MARGIN = 4;
const ADDRESS_LETTERS = 19;
const DETAIL_LETTERS = 25;
const LEAST_SCALE = 0.85;

/** The two lines of a card, and its tooltip. */
function wordsOf(page: Page, { host, folded, isRepeat }: Branch): [string, string, string] {
  const network = networkNameOf(page, host) ?? '';
  if (folded) return [`${formatCount(folded)} more hosts`, network, 'The table lists them'];
  const name = nameOf(page, host);
  const whole = name ? `${host} ${name}` : host;
  if (isRepeat) return [host, 'again, by another way', whole];
  return [host, name ?? page.about.get(host)?.organization ?? network, whole];
}

function card(page: Page, branch: Branch, x: number, y: number, isLit: boolean): SVGElement {
  const { host, folded, isRepeat } = branch;
  const [label, detail, tooltip] = wordsOf(page, branch);
  const kinds = [
    toneOf(page.networkOf(host)),
    isLit && 'lit',
    folded && 'folded',
    isRepeat && 'repeat',
  ];
  return svg(
    folded ? 'g' : 'a',
    {
      class: ['card', ...kinds].filter(Boolean).join(' '),
      href: !folded && linkTo('host', { host }),
      transform: `translate(${x} ${y})`,
    },
    svg('title', '', tooltip),
    svg('rect', { ...CARD, rx: 9 }),
    svg('circle', { cx: 14, cy: CARD.height / 2, r: 4.5 }),
    svg('text', { x: 25, y: 19, class: 'name' }, shorten(label, ADDRESS_LETTERS)),
    svg('text', { x: 25, y: 34, class: 'detail' }, shorten(detail, DETAIL_LETTERS)),
  );
}

function serviceLabel({ services = [] }: Step): string {
  const first = services[0]?.service ?? '';
  return services.length > 1 ? `${first} +${services.length - 1}` : first;
}

/** From the parent's right side at `fromY` to the child's left side at (x, y). */
function connector(
  { step, folded }: Branch,
  x: number,
  fromY: number,
  y: number,
  direction: Direction,
  isLit: boolean,
): SVGElement {
  const start = x - GAP;
  const elbow = start + 16;
  const route =
    fromY === y
      ? `M${start + 3} ${y}`
      : `M${start + 3} ${fromY}H${elbow - 6}q6 0 6 6V${y - 10}q0 10 10 10`;
  const head =
    direction === 'out' ? `M${x - 1} ${y}l-9 -4.5v9z` : `M${start + 1} ${fromY}l9 -4.5v9z`;
  const middle = x - GAP / 2 + 4;
  return svg(
    'g',
    `connector ${isLit ? 'lit' : ''} ${step?.failed ? 'failed' : ''}`,
    svg('path', { class: 'wire', d: `${route}H${x - (direction === 'out' ? 6 : 0)}` }),
    svg('path', { class: 'head', d: head }),
    step && svg('text', { x: middle, y: y - 7, class: 'when' }, timeOfDay(step.time)),
    step &&
      svg(
        'text',
        { x: middle, y: y + 15, class: 'detail' },
        folded ? 'and later' : serviceLabel(step),
      ),
  );
}

/** The tree from left to right, with its longest chain along the top. */
export function traceDiagram(page: Page, tree: Branch, direction: Direction): HTMLElement {
  const connectors: SVGElement[] = [];
  const cards: SVGElement[] = [];
  const middleOf = (row: number): number => row * ROW + CARD.height / 2;
  let lastRow = 0;
  const place = (branch: Branch, column: number, parentRow: number): void => {
    const row = lastRow;
    cards.push(card(page, branch, column * COLUMN, row * ROW, row === 0));
    // The lit chain comes first, and must be painted last.
    if (column > 0)
      connectors.unshift(
        connector(
          branch,
          column * COLUMN,
          middleOf(parentRow),
          middleOf(row),
          direction,
          row === 0,
        ),
      );
    branch.children.forEach((child, i) => {
      if (i > 0) lastRow += 1;
      place(child, column + 1, row);
    });
  };
  place(tree, 0, 0);
  const width = longestChain(tree).length * COLUMN + CARD.width + 2 * MARGIN;
  const height = lastRow * ROW + CARD.height + 2 * MARGIN;
  const picture = svg(
    'svg',
    {
      viewBox: `${-MARGIN} ${-MARGIN} ${width} ${height}`,
      role: 'group',
      'aria-label': 'The paths',
    },
    ...connectors,
    ...cards,
  );
  picture.style.maxWidth = `${width * 1.15}px`;
  picture.style.minWidth = `${width * LEAST_SCALE}px`;
  return el('div', 'diagram', picture);
}
