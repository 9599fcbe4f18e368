// Azure's flow logs, of network security groups (versions 1 and 2) and of virtual networks.

#include <vector>

#include "core/model/text.h"
#include "daemon/inputs/logs/formats/format.h"

namespace hostgraph {
namespace {

constexpr CellName kNsgTuples = "properties.flows.flows.flowTuples";
constexpr CellName kVnetTuples = "flowRecords.flows.flowGroups.flowTuples";

// How long a flow's counters run before Azure reports them.
constexpr Duration kAzureInterval = std::chrono::minutes(5);

bool IsAzure(const Cells& cells) {
  return cells.HasAny({kNsgTuples, kVnetTuples}) ||
         cells["category"] == "NetworkSecurityGroupFlowEvent" ||
         cells["category"] == "FlowLogFlowEvent";
}

// The state is B where a flow begins, C while it continues, E where it ends, and D if it is denied.
void ReadAzureTuple(const Cells& tuple, std::string_view mac, RowReader& reader) {
  std::string_view protocol = tuple["protocol"];
  if (protocol == "T" || protocol == "U") protocol = protocol == "T" ? "tcp" : "udp";
  Row row = reader.Between({.src = tuple["src"],
                            .dst = tuple["dst"],
                            .protocol = protocol,
                            .src_port = tuple["src_port"],
                            .dst_port = tuple["dst_port"]});
  Flow& flow = row.flow;
  if (protocol::IsIcmp(flow.protocol)) flow.ports.reset();
  flow.start = flow.end = reader.UtcTime(tuple["time"]);
  flow.forward = reader.Counts(tuple["bytes"], tuple["packets"]);
  flow.reverse = reader.Counts(tuple["bytes_back"], tuple["packets_back"]);
  row.session = RowReader::Hash(
      {mac, tuple["src"], tuple["dst"], tuple["src_port"], tuple["dst_port"], protocol});
  const std::string_view state = tuple["state"];
  if (state == "D" || tuple["decision"] == "D") {
    row.SetDenied();
  } else if (state == "C" || state == "E") {
    row.part = Row::Part::kSinceLast;
    row.SetVerdict(OutcomeOfBothDirections(flow));
    if (state == "C") flow.start -= kAzureInterval;
  } else {
    // Version 1 has no state, and nothing ever follows.
    row.part = state.empty() ? Row::Part::kWhole : Row::Part::kOpening;
    row.SetVerdict(Outcome::kUnknown);
    flow.forward.packets = 1;
  }
  RowReader::SetObserver(row, {mac});
  reader.Add(row);
}

void ReadAzure(const Cells& cells, RowReader& reader) {
  const std::string_view mac = cells.Any({"macAddress", "properties.flows.flows.mac"});
  Cells tuple;
  cells.ForEach(kNsgTuples, [&](std::string_view text) {
    tuple.Assign({"time", "src", "dst", "src_port", "dst_port", "protocol", "direction", "decision",
                  "state", "packets", "bytes", "packets_back", "bytes_back"},
                 Split(text, ','));
    ReadAzureTuple(tuple, mac, reader);
  });
  cells.ForEach(kVnetTuples, [&](std::string_view text) {
    tuple.Assign({"time", "src", "dst", "src_port", "dst_port", "protocol", "direction", "state",
                  "encryption", "packets", "bytes", "packets_back", "bytes_back"},
                 Split(text, ','));
    ReadAzureTuple(tuple, mac, reader);
  });
}

}  // namespace

Format AzureFormat() { return {.name = "azure", .recognises = IsAzure, .read = ReadAzure}; }

}  // namespace hostgraph
