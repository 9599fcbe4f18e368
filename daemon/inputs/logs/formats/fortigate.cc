// FortiGate's traffic log, as pairs of keys and values, or exported with those keys.

#include <algorithm>

#include "daemon/inputs/logs/formats/format.h"
#include "daemon/inputs/logs/syntax/key_values.h"

namespace hostgraph {
namespace {

bool IsFortiGate(const Cells& cells) {
  return cells.HasAll({"srcip", "dstip", "sentbyte"}) ||
         (cells.HasAll({"logid", "type"}) &&
          cells.HasAny({"vd", "devid", "policyid", "sessionid"}));
}

bool SplitFortiGate(const Message& message, DelimitedLine& /*scratch*/, Cells& cells) {
  if (message.text.find("logid=") == std::string_view::npos) return false;
  cells.Clear();
  AddKeyValues(message.text, cells);
  return IsFortiGate(cells);
}

Time FortiGateTime(const Cells& cells, RowReader& reader) {
  if (!cells["eventtime"].empty()) return reader.UtcTime(cells["eventtime"]);
  return reader.LocalTime(fmt::format("{} {}{}", cells["date"], cells["time"], cells["tz"]));
}

void ReadFortiGate(const Cells& cells, RowReader& reader) {
  const std::string_view action = cells.Any({"action", "status"});
  // These two are notes on a session that has its own row.
  if ((cells.Has("type") && cells["type"] != "traffic") || action == "ip-conn" || action == "dns")
    return;
  Row row = reader.Between({.src = cells["srcip"],
                            .dst = cells["dstip"],
                            .protocol = cells["proto"],
                            .src_port = cells["srcport"],
                            .dst_port = cells["dstport"]});
  Flow& flow = row.flow;
  if (protocol::IsIcmp(flow.protocol)) flow.ports.reset();
  flow.end = FortiGateTime(cells, reader);
  flow.start = flow.end - reader.Seconds(cells["duration"]);
  flow.forward = reader.Counts(cells["sentbyte"], cells["sentpkt"]);
  flow.reverse = reader.Counts(cells["rcvdbyte"], cells["rcvdpkt"]);
  const Outcome outcome = OutcomeOfBothDirections(flow);
  row.SetVerdict(outcome == Outcome::kUnknown && action == "server-rst" ? Outcome::kRefused
                                                                        : outcome);
  if (SaysDenied(action)) {
    row.SetDenied();
  } else if (!cells["sessionid"].empty()) {
    // A long session has a row every two minutes, with its totals so far.
    row.part = action == "start" ? Row::Part::kOpening : Row::Part::kRunningTotal;
    row.session = RowReader::Hash(
        {cells["devid"], cells["sessionid"], cells["srcip"], cells["srcport"], cells["dstip"]});
  }
  if (action == "start") {
    row.SetVerdict(Outcome::kUnknown);
    flow.forward.packets = std::max<uint64_t>(flow.forward.packets, 1);
  }
  RowReader::SetObserver(row, {cells.Any({"devid", "devname"}), cells["vd"]});
  reader.Add(row);
}

}  // namespace

Format FortiGateFormat() {
  return {.name = "fortigate",
          .recognises = IsFortiGate,
          .splits = SplitFortiGate,
          .read = ReadFortiGate};
}

}  // namespace hostgraph
