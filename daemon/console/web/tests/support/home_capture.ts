// Ten minutes of a small home network, in which each view has something to show.
export const LAPTOP = '192.168.1.10';
export const ROUTER = '192.168.1.1';
export const NAS = '192.168.1.20';
export const NEWS = '198.51.100.7';
export const MIRRORS = ['203.0.113.1', '203.0.113.2'];
export const TRACKER = '203.0.113.9';
export const OUTSIDER = '198.51.100.66';
export const LONG_NAME = `${'a'.repeat(60)}.${'b'.repeat(60)}.tracker.example`;
/** The laptop calls each in the first half; a later one with more bytes. */
export const PEERS = Array.from({ length: 30 }, (_, i) => `192.0.2.${i + 1}`);

const START = Date.parse('2024-05-06T09:00:00Z') / 1000;
const [TCP, UDP] = [6, 17];
const [SYN, RST, ACK] = [0x02, 0x04, 0x10];

type End = [address: string, port: number];
type Packet = [second: number, bytes: Buffer];

const words = (...values: number[]): Buffer =>
  Buffer.from(values.flatMap((v) => [v >> 8, v & 255]));
const octets = (address: string): Buffer => Buffer.from(address.split('.').map(Number));

function ip(protocol: number, [src, srcPort]: End, [dst, dstPort]: End, ...rest: Buffer[]): Buffer {
  const segment = Buffer.concat([words(srcPort, dstPort), ...rest]);
  const header = words(0x4500, 20 + segment.length, 0, 0, 0x4000 | protocol, 0);
  return Buffer.concat([header, octets(src), octets(dst), segment]);
}

const udp = (src: End, dst: End, data: Buffer): Buffer =>
  ip(UDP, src, dst, words(8 + data.length, 0), data);
const tcp = (src: End, dst: End, flags: number, size = 0): Buffer =>
  ip(TCP, src, dst, words(0, 0, 0, 0, 0x5000 | flags, 0xffff, 0, 0), Buffer.alloc(size));

/** The client sends 80 bytes in all, and receives 80 more than `size`. */
function download(second: number, client: string, server: End, size: number): Packet[] {
  const from: End = [client, 40_000 + second];
  const packets = [
    tcp(from, server, SYN),
    tcp(server, from, SYN | ACK),
    tcp(from, server, ACK),
    tcp(server, from, ACK, size),
  ];
  return packets.map((packet) => [second, packet]);
}

function refusal(second: number, client: string, server: End): Packet[] {
  const from: End = [client, 40_000 + second];
  return [tcp(from, server, SYN), tcp(server, from, RST | ACK)].map((packet) => [second, packet]);
}

function lookup(second: number, name: string, addresses: string[]): Packet[] {
  const labels = [...name.split('.'), ''].map((label) =>
    Buffer.from([label.length, ...Buffer.from(label)]),
  );
  const question = [...labels, words(1, 1)];
  const answers = addresses.flatMap((address) => [
    words(0xc00c, 1, 1, 0, 3600, 4),
    octets(address),
  ]);
  const [client, server]: [End, End] = [
    [LAPTOP, 50_000 + second],
    [ROUTER, 53],
  ];
  return [
    udp(client, server, Buffer.concat([words(second, 0x0100, 1, 0, 0, 0), ...question])),
    udp(
      server,
      client,
      Buffer.concat([words(second, 0x8180, 1, addresses.length, 0, 0), ...question, ...answers]),
    ),
  ].map((packet) => [second, packet]);
}

function traffic(): Packet[] {
  return [
    ...lookup(0, 'news.example', [NEWS]),
    ...lookup(1, 'mirror.example', MIRRORS),
    ...lookup(2, LONG_NAME, [TRACKER]),
    ...download(10, LAPTOP, [NEWS, 443], 49_920),
    ...[...MIRRORS, TRACKER].flatMap((host, i) => download(20 + i, LAPTOP, [host, 443], 9000)),
    ...download(30, LAPTOP, [NAS, 22], 920),
    ...download(40, NAS, [LAPTOP, 22], 20_000),
    [50, udp([NAS, 41_000], ['239.255.255.250', 1900], Buffer.alloc(72))],
    ...PEERS.flatMap((host, i) => download(100 + i, LAPTOP, [host, 5900 + i], i)),
    ...download(400, OUTSIDER, [NAS, 22], 840),
    ...refusal(410, OUTSIDER, [NAS, 445]),
    ...refusal(420, LAPTOP, [NAS, 22]),
    ...download(599, LAPTOP, [NEWS, 443], 49_920),
  ];
}

/** A pcap file of raw IP packets. */
export function homeCapture(): Buffer {
  const longs = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);
  const records = traffic().flatMap(([second, packet], i) => [
    longs(START + second, i, packet.length, packet.length),
    packet,
  ]);
  return Buffer.concat([longs(0xa1b2c3d4, 0x40002, 0, 0, 65_535, 101), ...records]);
}
