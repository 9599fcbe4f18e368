// Suricata's EVE. Its flow and netflow events have the traffic.

#include "daemon/inputs/logs/formats/format.h"
#include "daemon/inputs/logs/formats/name_rows.h"
#include "daemon/inputs/logs/syntax/cell_values.h"

namespace hostgraph {
namespace {

bool IsSuricata(const Cells& cells) { return cells.HasAll({"event_type", "timestamp"}); }

uint8_t SuricataFlags(std::string_view hex) {
  return static_cast<uint8_t>(ParseCellHex(hex).value_or(0));
}

void ReadSuricata(const Cells& cells, RowReader& reader) {
  const bool has_both_directions = cells["event_type"] == "flow";
  if (!has_both_directions && cells["event_type"] != "netflow") {
    if (reader.learns_names()) LearnFromSuricata(cells, reader);
    return;
  }
  Row row = reader.Between({.src = cells["src_ip"],
                            .dst = cells["dest_ip"],
                            .protocol = cells["proto"],
                            .src_port = cells["src_port"],
                            .dst_port = cells["dest_port"]});
  Flow& flow = row.flow;
  flow.start = reader.LocalTime(cells.Any({"flow.start", "netflow.start", "timestamp"}));
  flow.end = reader.LocalTime(cells.Any({"flow.end", "netflow.end", "timestamp"}));
  if (cells.Has("icmp_type")) flow.icmp_type = reader.Count(cells["icmp_type"]);
  if (has_both_directions) {
    flow.forward = reader.Counts(cells["flow.bytes_toserver"], cells["flow.pkts_toserver"]);
    flow.reverse = reader.Counts(cells["flow.bytes_toclient"], cells["flow.pkts_toclient"]);
    flow.tcp_flags = SuricataFlags(cells["tcp.tcp_flags_ts"]);
    flow.reverse_tcp_flags = SuricataFlags(cells["tcp.tcp_flags_tc"]);
    const Outcome outcome = OutcomeOfBothDirections(flow);
    row.SetVerdict(outcome != Outcome::kAnswered && cells["flow.action"] == "drop"
                       ? Outcome::kRefused
                       : outcome);
  } else {
    flow.forward = reader.Counts(cells["netflow.bytes"], cells["netflow.pkts"]);
    flow.tcp_flags = SuricataFlags(cells["tcp.tcp_flags"]);
  }
  // Where both kinds of event are on, each byte is in both.
  if (cells.Has("flow_id")) {
    row.part = Row::Part::kRunningTotal;
    row.session = RowReader::Hash({cells["flow_id"], cells["host"]}) +
                  (flow.src.low ^ flow.dst.low) +
                  (flow.ports ? flow.ports->src + flow.ports->dst : 0);
  }
  RowReader::SetObserver(row, {cells["host"], cells["in_iface"]});
  reader.Add(row);
}

}  // namespace

Format SuricataFormat() {
  return {.name = "suricata", .recognises = IsSuricata, .read = ReadSuricata};
}

}  // namespace hostgraph
