import {
  hasPackets,
  type PacketChoice,
  tcpdumpFilter,
  wiresharkFilter,
} from '../api/packet_filter';
import { copyButton } from './copy';
import { el } from './dom';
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
  if (!hasPackets(choice)) return note('Only hosts with addresses have packets to filter.');
  return el(
    'div',
    'packet-filters',
    filterRow('Wireshark', wiresharkFilter(choice)),
    filterRow('tcpdump', tcpdumpFilter(choice)),
    note('The tcpdump filter knows no times. For tagged traffic, put “vlan and” before it.'),
  );
}
