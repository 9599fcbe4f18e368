import {
  hasPackets,
  type Leg,
  type PacketChoice,
  packetsCommand,
  tcpdumpFilter,
  wiresharkFilter,
} from '../api/packet_filter';
import type { Page } from '../page';
import { copyButton } from './copy';
import { el } from './dom';
import { panel } from './panel';
import { askCoverage } from './timeline';
import { note } from './widgets';

function filterRow(tool: string, filter: string): HTMLElement {
  const text = el('code', '', filter);
  return el(
    'div',
    { role: 'group', 'aria-label': tool },
    el('span', '', tool),
    text,
    copyButton(text),
  );
}

/** The filters that find the packets of a host, a conversation or the hops of a path. */
export function packetFilters(choice: PacketChoice): HTMLElement {
  if (!hasPackets(choice)) return note('Only addresses and single services make a filter.');
  const command = packetsCommand(choice);
  return el(
    'div',
    'packet-filters',
    filterRow('Wireshark', wiresharkFilter(choice)),
    filterRow('tcpdump', tcpdumpFilter(choice)),
    command !== null && filterRow('hostgraph', command),
    note('The tcpdump filter knows no times. For VLANs, put “vlan and” before it.'),
  );
}

/** A card with the filters for one leg, in the page's range if one is set. */
export function packetsPanel(page: Page, leg: Leg, selection: string[]): HTMLElement {
  const { from, to } = page.scope.query;
  return panel(page, {
    title: 'Packets',
    hint: 'Filters that find them in a capture',
    async load(ask) {
      const { range } = (from ?? to) ? await askCoverage(page, ask) : {};
      return range?.from && range.to ? { from: range.from, to: range.to } : null;
    },
    draw: (range) => [packetFilters({ legs: [leg], range, selection })],
  });
}
