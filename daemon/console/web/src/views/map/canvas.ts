import cytoscape, { type Core, type EventObjectEdge, type EventObjectNode } from 'cytoscape';
import { el, whenSized } from '../../ui/dom';
import { formatBytes } from '../../ui/format';
import { THEME_EVENT } from '../../ui/theme';
import { elementsOf, heightOf } from './layout';
import type { MapNode, Picture } from './model';
import { mapStyle } from './style';

const INSTRUCTIONS =
  'Click a group to open it, or a host for its page. The list closes groups again. Width shows bytes.';

export interface MapCanvas {
  element: HTMLElement;
  show: (picture: Picture) => void;
}

export function mapCanvas(
  labelOf: (node: MapNode) => string[],
  onTap: (node: MapNode) => void,
  signal: AbortSignal,
): MapCanvas {
  const holder = el('div', {
    class: 'map',
    role: 'img',
    'aria-label': 'The host map. The lists beside and below it hold the same.',
  });
  const caption = el('p', 'note caption', INSTRUCTIONS);
  let picture: Picture = { nodes: [], links: [], allLinks: [] };
  const captionOf = (node: MapNode): string => labelOf(node).join(', ');
  let graph: Core | undefined;
  const nodeOf = (event: EventObjectNode): MapNode | undefined =>
    picture.nodes.find(({ id }) => id === event.target.id());

  function create(): Core {
    const created = cytoscape({
      container: holder,
      minZoom: 0.3,
      maxZoom: 1.05,
      userZoomingEnabled: false,
      // On a phone, a swipe across the map must scroll the page.
      userPanningEnabled: false,
      boxSelectionEnabled: false,
      autounselectify: true,
    });
    created.on('tap', 'node', (event: EventObjectNode) => {
      const node = nodeOf(event);
      if (node) onTap(node);
    });
    created.on('mouseover', 'node', (event: EventObjectNode) => {
      const node = nodeOf(event);
      created.elements().not(event.target.closedNeighborhood()).addClass('faded');
      event.target.connectedEdges().addClass('lit');
      holder.classList.add('pointing');
      if (node) caption.textContent = `${captionOf(node)}: ${formatBytes(node.bytes)}`;
    });
    created.on('mouseover', 'edge', (event: EventObjectEdge) => {
      const link = picture.links.find((_, i) => `link${i}` === event.target.id());
      event.target.addClass('lit');
      if (link)
        caption.textContent = `${captionOf(link.source)} → ${captionOf(link.target)}: ${formatBytes(link.bytes)}`;
    });
    created.on('mouseout', 'node, edge', () => {
      created.elements().removeClass('faded lit');
      holder.classList.remove('pointing');
      caption.textContent = INSTRUCTIONS;
    });
    return created;
  }

  function redraw(): void {
    if (holder.clientWidth === 0) return;
    graph ??= create();
    graph.elements().remove();
    graph.resize().style(mapStyle(new Set(picture.nodes.map(({ group }) => group.tone))));
    graph.add(elementsOf(picture, labelOf, holder.clientWidth, holder.clientHeight));
    graph.fit(undefined, 6);
  }

  whenSized(holder, signal, redraw);
  addEventListener(THEME_EVENT, redraw, { signal });
  signal.addEventListener('abort', () => graph?.destroy());
  return {
    element: el('div', '', holder, caption),
    show(next) {
      picture = next;
      holder.style.height = `${heightOf(picture)}px`;
      redraw();
    },
  };
}
