import type { Direction } from '../../api/types';
import type { Page } from '../../page';
import { linkTo } from '../../route';
import { el, svg } from '../../ui/dom';
import { formatCount, shorten, timeOfDay } from '../../ui/format';
import { hostTone, nameOf, networkNameOf } from '../../ui/hosts';
import type { Step } from './paths';
import { type Branch, longestChain } from './tree';

const CARD = { width: 186, height: 44 };
const GAP = 104;
const INDENT = 4;
const NARROW = '(max-width: 700px)';
const ROW = 56;
const MARGIN = 4;
const ADDRESS_LETTERS = 19;
const DETAIL_LETTERS = 23;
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
  const kinds = [hostTone(page, host), isLit && 'lit', folded && 'folded', isRepeat && 'repeat'];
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

interface Point {
  x: number;
  y: number;
}

/** From the parent to the child's left side. Where there is no room beside it, it is below. */
function connector(
  { step, folded }: Branch,
  fromY: number,
  { x, y }: Point,
  { direction, isStacked }: { direction: Direction; isStacked: boolean },
  isLit: boolean,
): SVGElement {
  const start = x - GAP;
  const elbow = start + 16;
  const foot = fromY + CARD.height / 2;
  const leaving = isStacked
    ? `M${elbow} ${foot + 3}`
    : `M${start + 3} ${fromY}H${elbow - 6}q6 0 6 6`;
  const route = fromY === y ? `M${start + 3} ${y}` : `${leaving}V${y - 10}q0 10 10 10`;
  const backHead = isStacked
    ? `M${elbow} ${foot + 1}l-4.5 9h9z`
    : `M${start + 1} ${fromY}l9 -4.5v9z`;
  const head = direction === 'out' ? `M${x - 1} ${y}l-9 -4.5v9z` : backHead;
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

/** The tree from left to right, with its longest chain along the top. On a phone, it goes down. */
export function traceDiagram(page: Page, tree: Branch, direction: Direction): HTMLElement {
  const isStacked = matchMedia(NARROW).matches;
  const column = GAP + (isStacked ? INDENT : CARD.width);
  const connectors: SVGElement[] = [];
  const cards: SVGElement[] = [];
  const middleOf = (row: number): number => row * ROW + CARD.height / 2;
  let lastRow = 0;
  const place = (branch: Branch, x: number, parentRow: number, isLit: boolean): void => {
    const row = lastRow;
    const end = { x, y: middleOf(row) };
    cards.push(card(page, branch, x, row * ROW, isLit));
    // The lit chain comes first, and must be painted last.
    if (x > 0)
      connectors.unshift(
        connector(branch, middleOf(parentRow), end, { direction, isStacked }, isLit),
      );
    branch.children.forEach((child, i) => {
      if (i > 0 || isStacked) lastRow += 1;
      place(child, x + column, row, isLit && i === 0);
    });
  };
  place(tree, 0, 0, true);
  const width = longestChain(tree).length * column + CARD.width + 2 * MARGIN;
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
