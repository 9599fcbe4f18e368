// Cilium Hubble's flows. Each is one packet that was seen at one point, without its size.

#include <array>
#include <utility>

#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/logs/formats/format.h"

namespace hostgraph {
namespace {

bool IsHubble(const Cells& cells) {
  return (cells.HasAll({"verdict", "time"}) && cells.HasAny({"IP.source", "node_name"})) ||
         cells.HasAll({"lost_events.source", "time"});
}

uint8_t HubbleFlags(const Cells& cells) {
  const std::array<std::pair<CellName, uint32_t>, 5> names{
      {{CellName("l4.TCP.flags.SYN"), tcp_flag::kSyn},
       {CellName("l4.TCP.flags.ACK"), tcp_flag::kAck},
       {CellName("l4.TCP.flags.FIN"), tcp_flag::kFin},
       {CellName("l4.TCP.flags.RST"), tcp_flag::kReset},
       {CellName("l4.TCP.flags.PSH"), tcp_flag::kPush}}};
  uint32_t flags = 0;
  for (const auto& [name, flag] : names) flags |= cells[name] == "true" ? flag : 0;
  return static_cast<uint8_t>(flags);
}

std::string_view HubbleProtocol(const Cells& cells) {
  if (cells.Has("l4.TCP.destination_port")) return "tcp";
  if (cells.Has("l4.UDP.destination_port")) return "udp";
  if (cells.Has("l4.SCTP.destination_port")) return "sctp";
  // A type of zero, the echo reply, is left out of the JSON and leaves an empty object.
  return cells.HasAny({"l4.ICMPv4.type", "l4.ICMPv6.type", "l4.ICMPv4"}) ? "icmp" : "";
}

void ReadHubble(const Cells& cells, RowReader& reader) {
  if (cells.Has("lost_events.source")) {
    const Time time = reader.UtcTime(cells["time"]);
    reader.NoteLost(time, time);
  }
  // The proxy's requests and the sockets' translations repeat connections that have packets too.
  if (!cells.Has("IP.source") || cells["Type"] == "L7" || cells["Type"] == "SOCK") return;
  Row row = reader.Between(
      {.src = cells["IP.source"],
       .dst = cells["IP.destination"],
       .protocol = HubbleProtocol(cells),
       .src_port = cells.Any({"l4.TCP.source_port", "l4.UDP.source_port", "l4.SCTP.source_port"}),
       .dst_port = cells.Any(
           {"l4.TCP.destination_port", "l4.UDP.destination_port", "l4.SCTP.destination_port"})});
  Flow& flow = row.flow;
  flow.start = reader.UtcTime(cells["time"]);
  flow.forward.packets = 1;
  flow.tcp_flags = HubbleFlags(cells);
  flow.icmp_type = reader.Count(cells.Any({"l4.ICMPv4.type", "l4.ICMPv6.type"}));
  flow.was_stopped = cells["verdict"] == "DROPPED";
  row.SetPartial();
  if (cells.Has("is_reply"))
    flow.claims.sender =
        cells["is_reply"] == "true" ? Claims::Sender::kServer : Claims::Sender::kClient;
  RowReader::SetObserver(row, {cells["node_name"], cells["trace_observation_point"]});
  reader.Add(row);
}

}  // namespace

Format HubbleFormat() { return {.name = "hubble", .recognises = IsHubble, .read = ReadHubble}; }

}  // namespace hostgraph
