// What Linux's firewall logs, under iptables, nftables, ufw or firewalld. Each line is one packet.

#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/logs/formats/format.h"
#include "daemon/inputs/logs/syntax/key_values.h"

namespace hostgraph {
namespace {

bool SplitIptables(const Message& message, DelimitedLine& /*scratch*/, Cells& cells) {
  const std::string_view text = message.text;
  const size_t start = text.rfind("IN=", text.find(" OUT="));
  if (start == std::string_view::npos || text.find(" SRC=", start) == std::string_view::npos)
    return false;
  cells.Clear();
  cells.Add("time", message.time);
  // The rule's prefix is all that tells a denial. The host's name is no part of it.
  std::string_view prefix = text.substr(0, start);
  if (message.starts_with_host && prefix.find(' ') != std::string_view::npos) {
    cells.Add("host", prefix.substr(0, prefix.find(' ')));
    prefix.remove_prefix(prefix.find(' '));
  }
  cells.Add("prefix", prefix);
  // An ICMP error goes on with the header that it quotes.
  AddKeyValues(text.substr(start, text.find(" [SRC=", start) - start), cells);
  return cells.HasAll({"SRC", "DST", "PROTO"});
}

// dmesg has only the seconds since the machine started, as in "[ 1000.25]".
Time IptablesTime(const Cells& cells, RowReader& reader) {
  const std::string_view prefix = cells["prefix"];
  const size_t digits = prefix.find_first_not_of("[ ");
  if (!cells["time"].empty() || !prefix.starts_with('[') || digits == std::string_view::npos)
    return reader.LocalTime(cells["time"]);
  return reader.RelativeTime(prefix.substr(digits, prefix.find(']') - digits));
}

void ReadIptables(const Cells& cells, RowReader& reader) {
  Row row = reader.Between({.src = cells["SRC"],
                            .dst = cells["DST"],
                            .protocol = cells["PROTO"],
                            .src_port = cells["SPT"],
                            .dst_port = cells["DPT"]});
  Flow& flow = row.flow;
  flow.start = IptablesTime(cells, reader);
  flow.forward = {.bytes = reader.Count(cells["LEN"]), .packets = 1};
  const auto flag = [&](CellName name, uint32_t bit) { return cells.Has(name) ? bit : 0; };
  flow.tcp_flags = static_cast<uint8_t>(
      flag("SYN", tcp_flag::kSyn) | flag("ACK", tcp_flag::kAck) | flag("FIN", tcp_flag::kFin) |
      flag("RST", tcp_flag::kReset) | flag("PSH", tcp_flag::kPush));
  if (cells.Has("TYPE")) flow.icmp_type = reader.Count(cells["TYPE"]);
  flow.was_stopped = SaysDenied(cells["prefix"]);
  row.SetPartial();
  // A later fragment has no ports.
  row.is_unconnected = protocol::HasPorts(flow.protocol) && !flow.ports;
  RowReader::SetObserver(row, {cells["host"], cells["IN"], cells["OUT"]});
  reader.Add(row);
}

}  // namespace

Format IptablesFormat() {
  return {.name = "iptables", .splits = SplitIptables, .read = ReadIptables};
}

}  // namespace hostgraph
