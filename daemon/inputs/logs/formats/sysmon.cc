// Sysmon's event 3, a network connection: with its fields as columns, or as the text of its
// message.

#include <string>

#include "core/model/text.h"
#include "daemon/inputs/logs/formats/format.h"

namespace hostgraph {
namespace {

bool IsSysmon(const Cells& cells) { return cells.HasAll({"UtcTime", "SourceIp", "DestinationIp"}); }

bool SplitSysmon(const Message& message, DelimitedLine& /*scratch*/, Cells& cells) {
  if (!message.text.starts_with("Network connection detected")) return false;
  cells.Clear();
  for (const std::string_view line : Split(message.text, '\n')) {
    if (const size_t colon = line.find(':'); colon != std::string_view::npos)
      cells.Add(CellName().Then(line.substr(0, colon)), Trim(line.substr(colon + 1)));
  }
  return IsSysmon(cells);
}

void ReadSysmon(const Cells& cells, RowReader& reader) {
  // An export of all events has these columns empty for the others.
  if (cells["SourceIp"].empty() && cells["DestinationIp"].empty()) return;
  Row row = reader.Between({.src = cells["SourceIp"],
                            .dst = cells["DestinationIp"],
                            .protocol = cells["Protocol"],
                            .src_port = cells["SourcePort"],
                            .dst_port = cells["DestinationPort"]});
  Flow& flow = row.flow;
  flow.start = reader.UtcTime(cells["UtcTime"]);
  flow.forward.packets = 1;
  const std::string initiated = Lowercase(cells["Initiated"]);
  if (flow.protocol == protocol::kTcp) {
    // The event comes when the handshake is complete.
    row.SetVerdict(Outcome::kAnswered);
  } else {
    // UDP has an event for the first datagram that is sent or received, so its source may be a
    // server.
    row.SetPartial();
    if (protocol::IsIcmp(flow.protocol)) flow.ports.reset();
  }
  RowReader::SetObserver(row, {initiated, cells.Any({"Computer", "Hostname", "MachineName"})});
  reader.Add(row);
}

}  // namespace

Format SysmonFormat() {
  return {.name = "sysmon", .recognises = IsSysmon, .splits = SplitSysmon, .read = ReadSysmon};
}

}  // namespace hostgraph
