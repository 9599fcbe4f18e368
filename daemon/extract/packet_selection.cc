#include "daemon/extract/packet_selection.h"

namespace hostgraph {

bool PacketSelection::Wants(const Packet& packet, Label label) const {
  if (!MayWant(packet) || !labels.Matches(label)) return false;
  if (!takes_icmp_errors && packet.signal == Signal::kUnconnected &&
      protocol::IsIcmp(packet.protocol))
    return false;
  if (!from_is_client) return true;
  const TimeRange when =
      label.initiated() ? hops(packet.src, packet.dst) : hops(packet.dst, packet.src);
  return when.Contains(packet.time);
}

bool PacketSelection::MayWant(const Packet& packet) const {
  return range.Contains(packet.time) && (hops(packet.src, packet.dst).Contains(packet.time) ||
                                         hops(packet.dst, packet.src).Contains(packet.time));
}

bool PacketSelection::DependsOn(const FramedPacket& found, const Settings& settings) const {
  const Packet& packet = found.packet;
  if (!NeedsLabels()) return MayWant(packet);
  // The range's last tick is sealed by then.
  if (packet.time - settings.lateness >= range.to) return false;
  const auto has_hosts = [&](const Packet& one) {
    return !hops(one.src, one.dst).empty() || !hops(one.dst, one.src).empty();
  };
  // Any host's handshake shows which ports a server has, and any router may refuse a connection.
  return packet.signal == Signal::kSyn || packet.signal == Signal::kSynAck || has_hosts(packet) ||
         (found.undeliverable && has_hosts(*found.undeliverable));
}

}  // namespace hostgraph
