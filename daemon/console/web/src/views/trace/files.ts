// The formats in which a trace is saved.
import { svg } from '../../ui/dom';
import { themeValue } from '../../ui/theme';
import type { Report, Row } from './report';

const PAINT = [
  'fill',
  'stroke',
  'stroke-width',
  'stroke-dasharray',
  'font-family',
  'font-size',
  'font-weight',
  'text-anchor',
];

/** A `'` in front keeps a spreadsheet from running a name, as in the daemon's own files. */
function cellOf(value: Row[string]): string {
  const text = Array.isArray(value) ? value.join(' ') : String(value ?? '');
  const inert = /^(\s*[=+\-@]|')/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function csvOf(rows: Row[]): string {
  const lines = [Object.keys(rows[0] ?? {}), ...rows.map((row) => Object.values(row))];
  return lines.map((cells) => `${cells.map(cellOf).join(',')}\n`).join('');
}

export function jsonOf({ gaps, ...report }: Report): string {
  const complete = gaps.length === 0;
  const coverage = complete ? { complete } : { complete, incomplete_because: gaps.join(' ') };
  return `${JSON.stringify({ ...report, ...coverage }, null, 2)}\n`;
}

/** Outside the page, the picture has no style sheet and its links lead nowhere. */
export function svgOf(picture: SVGSVGElement): string {
  const copy = picture.cloneNode(true) as SVGSVGElement;
  const copies = copy.querySelectorAll('*');
  picture.querySelectorAll('*').forEach((original, i) => {
    const style = getComputedStyle(original);
    for (const name of PAINT) copies[i]?.setAttribute(name, style.getPropertyValue(name));
    copies[i]?.removeAttribute('href');
  });
  const { x, y, width, height } = picture.viewBox.baseVal;
  copy.removeAttribute('style');
  copy.setAttribute('width', String(width));
  copy.prepend(svg('rect', { x, y, width, height, fill: themeValue('surface') }));
  return new XMLSerializer().serializeToString(copy);
}
