// Any other table: hosts, and whatever else its columns tell.

#include <string>

#include "daemon/inputs/logs/formats/format.h"
#include "daemon/inputs/logs/syntax/cell_times.h"

namespace hostgraph {
namespace {

void ReadEdgeListTimes(const Cells& cells, RowReader& reader, Flow& flow) {
  const auto needs_date = [&](std::string_view time) {
    return !cells["date"].empty() && time.find(':') <= 2;
  };
  const auto read = [&](std::string_view time) {
    return needs_date(time) ? reader.LocalTime(fmt::format("{} {}", cells["date"], time))
                            : reader.LocalTime(time);
  };
  // Among rows that have a time, one without would land in 1970.
  if (!cells.Has("time")) return;
  flow.start = read(cells["time"]);
  const auto lasted = ParseCellSeconds(cells["duration"]);
  if (lasted) flow.end = flow.start + *lasted;
  const std::string_view end = cells["end"];
  const bool has_end =
      !end.empty() && (reader.IsTime(end) || (needs_date(end) && ParseCellSeconds(end)));
  if (has_end) flow.end = read(end);
  // These columns may mean something else, which is no reason to lose the row.
  const bool is_understood = lasted || has_end || (end.empty() && cells["duration"].empty());
  if (!is_understood || flow.end - flow.start > RowReader::kLongestRow) {
    flow.end = flow.start;
    reader.WarnOnce(
        "rows whose end is no time, or whose duration is not in seconds or over a year, count at "
        "their start");
  }
}

void ReadEdgeList(const Cells& cells, RowReader& reader) {
  if (cells["protocol"] == "arp" || cells["protocol"] == "ARP") return;
  Flow counted;
  // The hosts come last, so that a bad row leaves no names behind.
  if (!cells["src"].empty() && !cells["dst"].empty()) ReadEdgeListTimes(cells, reader, counted);
  counted.forward = {.bytes = reader.Count(cells["bytes"], 1),
                     .packets = reader.Count(cells["packets"], 1)};
  counted.reverse = reader.Counts(cells["bytes_received"], cells["packets_received"]);
  Row row = reader.Between({.src = cells["src"],
                            .dst = cells["dst"],
                            .protocol = cells["protocol"],
                            .src_port = cells["src_port"],
                            .dst_port = cells["dst_port"],
                            .may_be_names = true});
  Flow& flow = row.flow;
  flow.start = counted.start;
  flow.end = counted.end;
  flow.forward = counted.forward;
  flow.reverse = counted.reverse;
  flow.was_stopped = SaysDenied(cells["action"]);
  // Only a table that has the replies can tell that there were none.
  if (!cells.HasAny({"bytes_received", "packets_received"})) row.SetPartial();

  // Without a source port, nothing speaks against the order of the columns.
  const bool has_both_ports = protocol::HasPorts(flow.protocol) && flow.ports &&
                              !cells["src_port"].empty() &&
                              (flow.ports->src | flow.ports->dst) != 0;
  const bool has_icmp_type = protocol::IsIcmp(flow.protocol) && flow.ports;
  if (!has_both_ports && !has_icmp_type) flow.claims.sender = Claims::Sender::kClient;
  reader.Add(row);
}

}  // namespace

Format EdgeListFormat() { return {.name = "edge_list", .read = ReadEdgeList}; }

}  // namespace hostgraph
