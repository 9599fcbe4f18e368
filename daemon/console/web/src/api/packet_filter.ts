// The filters that find the packets behind an answer in other tools.
import { isAddress } from './networks';
import { shellQuote } from './request';

/** The traffic of a host, or between it and a peer, in both directions. */
export interface Leg {
  host: string;
  peer?: string;
  /** Single services as answers spell them, such as tcp/443, udp or ip/47. By default, all. */
  services?: string[];
}

export interface PacketChoice {
  legs: Leg[];
  /** In RFC 3339, as an answer's `range` has them. */
  range?: { from: string | null; to: string | null } | null;
  /** The arguments by which `hostgraph packets` selects the same. */
  selection?: string[];
}

interface Syntax {
  and: string;
  or: string;
  host: (address: string, end: 'src' | 'dst' | 'either') => string;
  port: (protocol: string, port: string) => string;
  protocolNumber: (number: string, isV6: boolean) => string;
  icmpv6: string;
}

const SERVICE = /^((tcp|udp|sctp)(\/\d+)?|ip\/\d+|icmp|icmpv6)$/;

const isV6 = (address: string): boolean => address.includes(':');

const TCPDUMP: Syntax = {
  and: ' and ',
  or: ' or ',
  // A bare "host" would match ARP too.
  host: (address, end) =>
    `${isV6(address) ? 'ip6' : 'ip'} ${end === 'either' ? 'host' : end} ${address}`,
  port: (protocol, port) => `${protocol} port ${port}`,
  protocolNumber: (number, v6) => `${v6 ? 'ip6' : 'ip'} proto ${number}`,
  // "icmp6" misses what follows an extension header, as multicast listener reports do.
  icmpv6: 'ip6 protochain 58',
};

const WIRESHARK: Syntax = {
  and: ' && ',
  or: ' || ',
  host: (address, end) =>
    `${isV6(address) ? 'ipv6' : 'ip'}.${end === 'either' ? 'addr' : end} == ${address}`,
  port: (protocol, port) => `${protocol}.port == ${port}`,
  protocolNumber: (number, v6) => `${v6 ? 'ipv6.nxt' : 'ip.proto'} == ${number}`,
  icmpv6: 'icmpv6',
};

function serviceTerm(syntax: Syntax, service: string, v6: boolean): string {
  const [protocol = '', number] = service.split('/');
  if (number === undefined) return protocol === 'icmpv6' ? syntax.icmpv6 : protocol;
  return protocol === 'ip' ? syntax.protocolNumber(number, v6) : syntax.port(protocol, number);
}

function legTerm(syntax: Syntax, { host, peer, services = [] }: Leg): string {
  const terms =
    peer === host
      ? [syntax.host(host, 'src'), syntax.host(host, 'dst')]
      : [host, ...(peer ? [peer] : [])].map((address) => syntax.host(address, 'either'));
  const choices = services.map((service) => serviceTerm(syntax, service, isV6(host)));
  if (choices.length > 1) terms.push(`(${choices.join(syntax.or)})`);
  else terms.push(...choices);
  return terms.join(syntax.and);
}

function anyLeg(syntax: Syntax, legs: Leg[]): string {
  const terms = [...new Set(legs.map((leg) => legTerm(syntax, leg)))];
  return terms.map((term) => (terms.length > 1 ? `(${term})` : term)).join(syntax.or);
}

/** A host of an edge list may be a name, and a link may hold any text. Neither gets into a filter. */
export function hasPackets({ legs }: PacketChoice): boolean {
  const isPlain = ({ host, peer = host, services = [] }: Leg): boolean =>
    isAddress(host) && isAddress(peer) && services.every((service) => SERVICE.test(service));
  return legs.length > 0 && legs.every(isPlain);
}

/** This syntax has no times. */
export function tcpdumpFilter({ legs }: PacketChoice): string {
  return anyLeg(TCPDUMP, legs);
}

export function wiresharkFilter({ legs, range }: PacketChoice): string {
  const bound = (comparison: string, time?: string | null): string[] =>
    time ? [`frame.time_epoch ${comparison} ${Date.parse(time) / 1000}`] : [];
  const times = [...bound('>=', range?.from), ...bound('<', range?.to)];
  const hosts = anyLeg(WIRESHARK, legs);
  return [legs.length > 1 && times.length > 0 ? `(${hosts})` : hosts, ...times].join(WIRESHARK.and);
}

export function packetsCommand({ selection, range }: PacketChoice): string | null {
  if (!selection) return null;
  const bound = (flag: string, time?: string | null): string[] => (time ? [flag, time] : []);
  const words = [...selection, ...bound('--from', range?.from), ...bound('--to', range?.to)];
  const quoted = words.map((word) => (/^[\w.:/,-]+$/.test(word) ? word : shellQuote(word)));
  return `hostgraph packets -r FILE ${quoted.join(' ')} -o packets.pcap`;
}
