// Google Cloud's VPC flow logs, which are sampled, and its firewall logs.

#include "daemon/inputs/logs/formats/format.h"

namespace hostgraph {
namespace {

bool IsGcp(const Cells& cells) { return cells.HasAll({"connection.src_ip", "connection.dest_ip"}); }

void ReadGcp(const Cells& cells, RowReader& reader) {
  Row row = reader.Between({.src = cells["connection.src_ip"],
                            .dst = cells["connection.dest_ip"],
                            .protocol = cells["connection.protocol"],
                            .src_port = cells["connection.src_port"],
                            .dst_port = cells["connection.dest_port"]});
  Flow& flow = row.flow;
  if (protocol::IsIcmp(flow.protocol)) flow.ports.reset();
  flow.start = reader.UtcTime(cells.Any({"start_time", "timestamp"}));
  flow.end = reader.UtcTime(cells.Any({"end_time", "start_time", "timestamp"}));
  flow.forward = {.bytes = reader.Count(cells["bytes_sent"]),
                  .packets = reader.Count(cells["packets_sent"], 1)};
  row.SetPartial();
  if (cells.Has("disposition")) {
    row.SetVerdict(Outcome::kUnknown);
    if (SaysDenied(cells["disposition"])) row.SetDenied();
  }
  RowReader::SetObserver(row, {cells["reporter"], cells["instance.vm_name"]});
  reader.Add(row);
}

}  // namespace

Format GcpFormat() { return {.name = "gcp", .recognises = IsGcp, .read = ReadGcp}; }

}  // namespace hostgraph
