// nfdump's CSV, before and since its release 1.7.5, and its JSON.

#include "daemon/inputs/logs/formats/format.h"
#include "daemon/inputs/logs/syntax/cell_values.h"

namespace hostgraph {
namespace {

bool IsNfdump(const Cells& cells) {
  return cells.HasAll({"ts", "sa", "da", "sp", "dp", "pr", "ibyt"}) ||
         cells.HasAll({"firstSeen", "srcAddr", "dstAddr", "proto", "packets", "bytes"}) ||
         cells.HasAny({"export_sysid", "src4_addr", "src6_addr"});
}

void ReadNfdump(const Cells& cells, RowReader& reader) {
  Row row = reader.Between({.src = cells.Any({"sa", "srcAddr", "src4_addr", "src6_addr"}),
                            .dst = cells.Any({"da", "dstAddr", "dst4_addr", "dst6_addr"}),
                            .protocol = cells.Any({"pr", "proto"}),
                            .src_port = cells.Any({"sp", "src_port"}),
                            .dst_port = cells.Any({"dp", "dst_port"}),
                            .may_be_names = true});
  Flow& flow = row.flow;
  flow.start = reader.LocalTime(cells.Any({"ts", "firstSeen", "first", "t_first", "t_event"}));
  const std::string_view end = cells.Any({"te", "lastSeen", "last", "t_last"});
  flow.end = end.empty() ? flow.start + reader.Seconds(cells.Any({"td", "duration"}))
                         : reader.LocalTime(end);
  flow.forward = reader.Counts(cells.Any({"ibyt", "bytes", "in_bytes"}),
                               cells.Any({"ipkt", "packets", "in_packets"}));
  flow.reverse =
      reader.Counts(cells.Any({"obyt", "out_bytes"}), cells.Any({"opkt", "out_packets"}));
  flow.tcp_flags = ParseTcpFlagLetters(cells.Any({"flg", "flags", "tcp_flags"}));
  if (cells.Has("icmp_type")) flow.icmp_type = reader.Count(cells["icmp_type"]);
  // The two high bits of the forwarding status are 2 for a drop (RFC 7270).
  flow.was_stopped =
      reader.Count(cells.Any({"fwd", "fwd_status"})) >> 6 == 2 || SaysDenied(cells["event"]);
  if (cells["sampled"] == "1") row.SetPartial();
  RowReader::SetObserver(
      row, {cells.Any({"ra", "ip4_router", "ip6_router"}), cells.Any({"in", "input_snmp"})});
  reader.Add(row);
}

}  // namespace

Format NfdumpFormat() { return {.name = "nfdump", .recognises = IsNfdump, .read = ReadNfdump}; }

}  // namespace hostgraph
