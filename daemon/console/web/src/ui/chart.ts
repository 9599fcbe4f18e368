import uPlot from 'uplot';
import type { Span } from '../api/times';
import { go, linkWith } from '../route';
import { el, whenSized } from './dom';
import { dateAndTime, formatBytes, formatDuration, formatSpan, rfc3339 } from './format';
import { THEME_EVENT, themeValue } from './theme';
import type { Timeline } from './timeline';

const HEIGHT = 190;
const LEAST_DRAG_PIXELS = 4;
const LEAST_BUSY_SHARE = 0.1;
const DAY_MS = 86_400_000;

export interface Marker {
  time: string;
  label: string;
}

/** The step under the pointer. */
interface Hovered {
  index: number;
  start: number;
}

function tickLabel(time: number, spacing: number): string {
  const text = new Date(time).toISOString();
  if (spacing >= DAY_MS) return text.slice(0, 10);
  if (spacing >= DAY_MS / 8) return `${text.slice(5, 10)} ${text.slice(11, 16)}`;
  return text.slice(11, spacing >= 60_000 ? 16 : spacing >= 1000 ? 19 : 23);
}

function selectRange(plot: uPlot, step: number): void {
  const { left, width } = plot.select;
  if (width < LEAST_DRAG_PIXELS) return;
  const from = Math.floor(plot.posToVal(left, 'x') / step) * step;
  const to = Math.ceil(plot.posToVal(left + width, 'x') / step) * step;
  go(linkWith({ from: rfc3339(Math.max(0, from)), to: rfc3339(to) }));
}

function placeMarkers(plot: uPlot, layer: HTMLElement, markers: Marker[]): void {
  const width = plot.over.clientWidth;
  layer.replaceChildren();
  for (const { time, label } of markers) {
    const left = plot.valToPos(Date.parse(time), 'x');
    if (left < 0 || left > width) continue;
    const marker = el('span', { class: 'marker', title: `${label} at ${dateAndTime(time)}` });
    marker.style.left = `${left}px`;
    layer.append(marker);
  }
}

function placeUnknown(plot: uPlot, layer: HTMLElement, unknown: Span[]): void {
  const positionOf = (time: number): number =>
    Math.min(Math.max(plot.valToPos(time, 'x'), 0), plot.over.clientWidth);
  layer.replaceChildren(
    ...unknown.map((span) => {
      const hatching = el('span', 'unknown-time');
      hatching.style.left = `${positionOf(span.from)}px`;
      hatching.style.width = `${positionOf(span.to) - positionOf(span.from)}px`;
      return hatching;
    }),
  );
}

function drawPlot(
  holder: HTMLElement,
  timeline: Timeline,
  markers: Marker[],
  onHover: (index: number | null) => void,
): uPlot {
  const axis: uPlot.Axis = {
    stroke: themeValue('muted'),
    font: `11px ${themeValue('sans')}`,
    ticks: { show: false },
  };
  const [unknownLayer, markerLayer] = [el('div'), el('div')];
  const options: uPlot.Options = {
    width: holder.clientWidth,
    height: HEIGHT,
    padding: [14, 36, 0, 0],
    ms: 1,
    tzDate: (time) => uPlot.tzDate(new Date(time), 'Etc/UTC'),
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { x: true, y: false, setScale: false } },
    scales: {
      y: { range: (_plot, _least, most: number | null) => [0, Math.max(most ?? 0, 1) * 1.1] },
    },
    axes: [
      {
        ...axis,
        size: 28,
        space: 90,
        grid: { show: false },
        values: (_plot, ticks, _axis, _space, spacing) =>
          ticks.map((tick) => tickLabel(tick, spacing)),
      },
      {
        ...axis,
        size: 60,
        grid: { stroke: themeValue('line'), width: 1 },
        values: (_plot, ticks) => ticks.map(formatBytes),
      },
    ],
    series: [
      {},
      ...timeline.lines.map(({ colour }) => ({
        stroke: themeValue(colour),
        fill: `${themeValue(colour)}30`,
        width: 1.5,
        points: { show: false },
        paths: uPlot.paths.stepped?.({ align: 1 }),
      })),
    ],
    hooks: {
      setSelect: [(plot) => selectRange(plot, timeline.step)],
      setCursor: [(plot) => onHover(plot.cursor.idx ?? null)],
      draw: [
        (plot) => placeUnknown(plot, unknownLayer, timeline.unknown),
        (plot) => placeMarkers(plot, markerLayer, markers),
      ],
    },
  };
  const plot = new uPlot(
    options,
    [timeline.starts, ...timeline.lines.map(({ bytes }) => bytes)],
    holder,
  );
  plot.over.append(unknownLayer, markerLayer);
  return plot;
}

/** One stray packet can stretch the range by years, and leave a spike that is hard to drag across. */
function zoomLink({ starts, step, lines }: Timeline): HTMLElement | '' {
  const busy = starts.filter((_, i) => lines.some(({ bytes }) => bytes[i]));
  const [from = 0, to] = [busy[0], (busy.at(-1) ?? 0) + step];
  if (busy.length === 0 || to - from > LEAST_BUSY_SHARE * step * (starts.length - 1)) return '';
  const href = linkWith({ from: rfc3339(from), to: rfc3339(to) });
  return el('a', { href }, 'Zoom in on the traffic');
}

function lineKey({ known, step }: Timeline, line: Timeline['lines'][number], at?: Hovered): string {
  if (!at) return line.label;
  const isKnown = known.from < known.to && at.start + step > known.from && at.start < known.to;
  return `${line.label} ${isKnown ? formatBytes(line.bytes[at.index] ?? 0) : 'unknown'}`;
}

/** Traffic over time. Dragging across it sets the range of every view. */
export function trafficChart(
  timeline: Timeline,
  markers: Marker[],
  signal: AbortSignal,
): HTMLElement {
  const unknown = timeline.unknown.map(formatSpan).join(' and ');
  const holder = el('div', {
    class: 'chart',
    role: 'img',
    'aria-label': `Bytes over time. ${unknown && `Unknown, not zero: ${unknown}. `}The From and To fields set the range, as dragging does.`,
  });
  // The axis may show only times of day, and the day need not be the clock's.
  const firstDay = rfc3339(timeline.starts[0] ?? 0).slice(0, 10);
  const legend = el('div', 'legend');
  const zoom = zoomLink(timeline);
  const showLegend = (index: number | null): void => {
    const start = index === null ? undefined : timeline.starts[index];
    const hovered = index === null || start === undefined ? undefined : { index, start };
    legend.replaceChildren(
      ...timeline.lines.map((line) =>
        el('span', `key ${line.colour}`, lineKey(timeline, line, hovered)),
      ),
      unknown && el('span', { class: 'key unknown-key', title: unknown }, 'Unknown, not zero'),
      markers.length > 0 ? el('span', 'key hot', 'Watch fired') : '',
      zoom,
      el(
        'span',
        'readout',
        start === undefined
          ? `Bytes per ${formatDuration(timeline.step)} from ${firstDay}, UTC`
          : dateAndTime(rfc3339(start)),
      ),
    );
  };
  let plot: uPlot | undefined;
  const redraw = (): void => {
    plot?.destroy();
    plot = drawPlot(holder, timeline, markers, showLegend);
  };
  showLegend(null);
  whenSized(holder, signal, redraw);
  addEventListener(THEME_EVENT, redraw, { signal });
  signal.addEventListener('abort', () => plot?.destroy());
  return el('div', '', holder, legend);
}
