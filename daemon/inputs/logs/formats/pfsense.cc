// The filter log of pfSense and OPNsense. Each line is one packet: the first of a connection, or a
// blocked one.

#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/logs/formats/format.h"
#include "daemon/inputs/logs/syntax/cell_values.h"

namespace hostgraph {
namespace {

bool SplitPfSense(const Message& message, DelimitedLine& scratch, Cells& cells) {
  constexpr size_t kVersionField = 8;
  const size_t tag = message.text.find("filterlog");
  const size_t comma = tag == std::string_view::npos ? tag : message.text.find(',', tag);
  if (comma == std::string_view::npos || !scratch.Split(message.text.substr(comma), ',') ||
      scratch.cells().size() <= kVersionField)
    return false;
  const auto fields = scratch.cells();
  if (fields[kVersionField] == "6") {
    cells.Assign(
        {"",    "",         "",         "", "interface", "",         "action",         "direction",
         "",    "",         "",         "", "",          "protocol", "payload_length", "src",
         "dst", "src_port", "dst_port", "", "flags"},
        fields);
  } else {
    cells.Assign({"", "",       "",    "",    "interface", "",         "action", "direction",
                  "", "",       "",    "",    "",          "offset",   "",       "protocol",
                  "", "length", "src", "dst", "src_port",  "dst_port", "",       "flags"},
                 fields);
  }
  cells.Add("time", message.time);
  return true;
}

void ReadPfSense(const Cells& cells, RowReader& reader) {
  const bool was_denied = SaysDenied(cells["action"]);
  // The other actions only note a translation.
  if (!was_denied && cells["action"] != "pass") return;
  const bool is_later_fragment = reader.Count(cells["offset"]) > 0;
  const bool has_ports =
      protocol::HasPorts(ParseCellProtocol(cells["protocol"]).value_or(0)) && !is_later_fragment;
  Row row = reader.Between({.src = cells["src"],
                            .dst = cells["dst"],
                            .protocol = cells["protocol"],
                            .src_port = cells["src_port"],
                            .dst_port = has_ports ? cells["dst_port"] : ""});
  Flow& flow = row.flow;
  flow.start = reader.LocalTime(cells["time"]);
  flow.forward = {.bytes = cells.Has("length")
                               ? reader.Count(cells["length"])
                               : reader.Count(cells["payload_length"]) + kV6HeaderBytes,
                  .packets = 1};
  flow.was_stopped = was_denied;
  row.SetPartial();
  row.is_unconnected = is_later_fragment;
  if (flow.protocol == protocol::kTcp) flow.tcp_flags = ParseTcpFlagLetters(cells["flags"]);
  if (!was_denied) flow.claims.sender = Claims::Sender::kClient;
  // ICMP has a word for its type where the ports would be, unless it has only its length.
  const std::string_view type = cells["src_port"];
  if (protocol::IsIcmp(flow.protocol) && !type.empty() && !type.starts_with("datalength")) {
    flow.icmp_type = type == "request" ? protocol::EchoRequestOf(flow.protocol)
                                       : protocol::EchoReplyOf(flow.protocol);
    flow.claims.sender = Claims::Sender::kUnstated;
    row.is_unconnected = type != "request" && type != "reply";
  }
  RowReader::SetObserver(row, {cells["interface"], cells["direction"]});
  reader.Add(row);
}

}  // namespace

Format PfSenseFormat() { return {.name = "pfsense", .splits = SplitPfSense, .read = ReadPfSense}; }

}  // namespace hostgraph
