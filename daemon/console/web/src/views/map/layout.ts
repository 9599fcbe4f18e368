// The nodes stand on two facing arcs, evenly spaced in height, so that no label covers another.
import type { ElementDefinition, Position } from 'cytoscape';
import { shorten } from '../../ui/format';
import { leftCount, type MapNode, type Picture } from './model';

const MAX_LABEL_ROOM = 210;
const LETTER_WIDTH = 6.8;
const MARGIN = 20;
const ROW = 35;
const LEAST_HEIGHT = 460;

const labelRoom = (width: number): number => Math.min(MAX_LABEL_ROOM, width * 0.36);

/** Tall enough for two lines of label on each node. */
export function heightOf({ nodes }: Picture): number {
  const onLeft = leftCount(nodes);
  return Math.max(LEAST_HEIGHT, Math.max(onLeft, nodes.length - onLeft) * ROW + 2 * MARGIN);
}

function positionsOf(nodes: MapNode[], width: number, height: number): Map<MapNode, Position> {
  const onLeft = leftCount(nodes);
  const [radiusX, radiusY] = [width / 2 - labelRoom(width) - 14, height / 2 - MARGIN];
  return new Map(
    nodes.map((node, i) => {
      const [side, place, count] =
        i < onLeft ? [-1, i, onLeft] : [1, i - onLeft, nodes.length - onLeft];
      const level = (2 * place + 1) / count - 1;
      return [node, { x: side * radiusX * Math.sqrt(1 - 0.7 * level * level), y: level * radiusY }];
    }),
  );
}

/** How far a link bows towards the centre. The offset parts the two directions of a pair. */
function bendOf(from: Position, to: Position): number {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const centreAside = (from.x * (to.y - from.y) - from.y * (to.x - from.x)) / length;
  return centreAside * Math.min(0.6, length / 500) + 14;
}

export function elementsOf(
  { nodes, links }: Picture,
  labelOf: (node: MapNode) => string[],
  width: number,
  height: number,
): ElementDefinition[] {
  const positions = positionsOf(nodes, width, height);
  const at = (node: MapNode): Position => positions.get(node) ?? { x: 0, y: 0 };
  const rows = Math.max(leftCount(nodes), nodes.length - leftCount(nodes));
  const largest = Math.min(50, width / 14, (height - 2 * MARGIN) / rows - 3);
  const letters = Math.floor(labelRoom(width) / LETTER_WIDTH);
  const heaviestNode = Math.max(1, ...nodes.map(({ bytes }) => bytes));
  const heaviestLink = Math.max(
    1,
    ...links.map(({ source, target, bytes }) => (source === target ? 0 : bytes)),
  );
  return [
    ...nodes.map((node) => ({
      data: {
        id: node.id,
        label: labelOf(node)
          .map((line) => shorten(line, letters))
          .join('\n'),
        diameter: largest * (0.45 + 0.55 * Math.sqrt(node.bytes / heaviestNode)),
      },
      position: { ...at(node) },
      classes: [
        node.group.tone,
        node.host === undefined ? 'group' : 'host',
        at(node).x < 0 ? 'left' : 'right',
      ],
    })),
    ...links.map(({ source, target, bytes }, i) => ({
      data: {
        id: `link${i}`,
        source: source.id,
        target: target.id,
        width: 1 + Math.min(10, largest / 3) * Math.min(1, Math.sqrt(bytes / heaviestLink)),
        loopDirection: at(source).x < 0 ? '90deg' : '-90deg',
        opacity: 0.25 + 0.45 * Math.min(1, Math.sqrt(bytes / heaviestLink)),
        bend: bendOf(at(source), at(target)),
      },
      classes: [source.group.tone, source === target ? 'loop' : 'between'],
    })),
  ];
}
