// Windows Firewall's pfirewall.log: the first packet of each allowed connection, and dropped
// packets.

#include "daemon/inputs/logs/formats/format.h"
#include "daemon/inputs/logs/syntax/cell_values.h"

namespace hostgraph {
namespace {

bool IsWindowsFirewall(const Cells& cells) {
  return cells.HasAll({"date", "time", "action", "src-ip", "dst-ip", "tcpflags"});
}

void ReadWindowsFirewall(const Cells& cells, RowReader& reader) {
  const Time time = reader.LocalTime(fmt::format("{} {}", cells["date"], cells["time"]));
  const std::string_view action = cells["action"];
  if (action == "INFO-EVENTS-LOST") reader.NoteLost(time, time);
  if (action != "ALLOW" && action != "DROP" && !action.starts_with("OPEN")) return;
  Row row = reader.Between({.src = cells["src-ip"],
                            .dst = cells["dst-ip"],
                            .protocol = cells["protocol"],
                            .src_port = cells["src-port"],
                            .dst_port = cells["dst-port"]});
  Flow& flow = row.flow;
  flow.start = time;
  flow.forward = {.bytes = reader.Count(cells["size"]), .packets = 1};
  flow.tcp_flags = ParseTcpFlagLetters(cells["tcpflags"]);
  if (!cells["icmptype"].empty()) flow.icmp_type = reader.Count(cells["icmptype"]);
  flow.was_stopped = action == "DROP";
  row.SetPartial();
  if (!flow.was_stopped && flow.ports) flow.claims.sender = Claims::Sender::kClient;
  reader.Add(row);
}

}  // namespace

Format WindowsFirewallFormat() {
  return {.name = "windows_firewall", .recognises = IsWindowsFirewall, .read = ReadWindowsFirewall};
}

}  // namespace hostgraph
