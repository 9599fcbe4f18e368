import assert from 'node:assert/strict';
import { it } from 'node:test';
import { hasPackets, tcpdumpFilter, wiresharkFilter } from '../src/api/packet_filter';

export function packetFilterChecks(): void {
  it('spells IPv6, a bare protocol and a host that talks to itself', () => {
    const choice = { legs: [{ host: 'fe80::1', peer: 'fe80::1', services: ['ip/47', 'udp'] }] };
    assert.equal(
      tcpdumpFilter(choice),
      'ip6 src fe80::1 and ip6 dst fe80::1 and (ip6 proto 47 or udp)',
    );
    assert.equal(
      wiresharkFilter(choice),
      'ipv6.src == fe80::1 && ipv6.dst == fe80::1 && (ipv6.nxt == 47 || udp)',
    );
  });

  it('holds every hop of a path to the range', () => {
    const legs = [{ host: '10.0.0.1', peer: '10.0.0.2' }, { host: '10.0.0.3' }];
    assert.equal(
      wiresharkFilter({ legs, range: { from: '1970-01-01T00:00:01.5Z', to: null } }),
      '((ip.addr == 10.0.0.1 && ip.addr == 10.0.0.2) || (ip.addr == 10.0.0.3)) && frame.time_epoch >= 1.5',
    );
  });

  it('lets no text from a link into a filter', () => {
    assert.ok(hasPackets({ legs: [{ host: '10.0.0.1', services: ['tcp/22'] }] }));
    assert.ok(!hasPackets({ legs: [{ host: '10.0.0.1', peer: 'web; reboot' }] }));
    assert.ok(!hasPackets({ legs: [{ host: '10.0.0.1', services: ['tcp/22; reboot'] }] }));
  });
}
