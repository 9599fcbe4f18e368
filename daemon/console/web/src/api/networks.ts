import type { Network } from './types';

const V4_MAPPED = 0xffffn << 32n;
const V4_OFFSET = 96;

/** An address as the API spells it, in 128 bits; null for a name. */
export function parseAddress(text: string): bigint | null {
  if (/^\d{1,3}(\.\d{1,3}){3}$/.test(text)) {
    const octets = text.split('.').map(BigInt);
    if (octets.some((octet) => octet > 255n)) return null;
    return V4_MAPPED | octets.reduce((sum, octet) => (sum << 8n) | octet);
  }
  const halves = text.split('::').map((half) => (half === '' ? [] : half.split(':')));
  const [head = [], tail = []] = halves;
  const gap = 8 - head.length - tail.length;
  if (halves.length > 2 || (halves.length === 2 ? gap < 1 : gap !== 0)) return null;
  const words = [...head, ...Array<string>(gap).fill('0'), ...tail];
  if (!words.every((word) => /^[0-9a-f]{1,4}$/i.test(word))) return null;
  return words.reduce((sum, word) => (sum << 16n) | BigInt(`0x${word}`), 0n);
}

/** Also as a user may spell it, with an IPv4 address at its end. */
export function isAddress(text: string): boolean {
  return parseAddress(text.replace(/:\d+\.\d+\.\d+\.\d+$/, ':0:0')) !== null;
}

export function isPrefix(text: string): boolean {
  const [, base] = /^(.+)\/\d+$/.exec(text) ?? [];
  return base !== undefined && isAddress(base);
}

export interface NamedNetwork {
  name: string;
  /** Its place in the settings, which picks its colour. */
  index: number;
}

export type NetworkFinder = (host: string) => NamedNetwork | undefined;

/** The longest prefix wins. */
export function networkFinder(networks: Network[]): NetworkFinder {
  const rules = networks.flatMap(({ name, prefixes }, index) =>
    prefixes.map((prefix) => {
      const [base = '', length] = prefix.split('/');
      const bits =
        length === undefined ? 128 : Number(length) + (base.includes(':') ? 0 : V4_OFFSET);
      const hostBits = BigInt(128 - bits);
      return {
        network: { name, index },
        hostBits,
        leading: (parseAddress(base) ?? 0n) >> hostBits,
      };
    }),
  );
  rules.sort((a, b) => Number(a.hostBits - b.hostBits));
  return (host) => {
    const address = parseAddress(host);
    if (address === null) return undefined;
    return rules.find((rule) => address >> rule.hostBits === rule.leading)?.network;
  };
}

/** The /24 or /64 around an address or, if `wide`, its /16 or /48. Null for a name. */
export function subnetOf(host: string, wide: boolean): string | null {
  const address = parseAddress(host);
  if (address === null) return null;
  if (!host.includes(':'))
    return wide ? host.replace(/\.\d+\.\d+$/, '.0.0/16') : host.replace(/\.\d+$/, '.0/24');
  const words = (wide ? [112n, 96n, 80n] : [112n, 96n, 80n, 64n]).map((shift) =>
    ((address >> shift) & 0xffffn).toString(16),
  );
  while (words.at(-1) === '0') words.pop();
  return `${words.join(':')}::/${wide ? 48 : 64}`;
}
