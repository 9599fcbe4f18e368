// Palo Alto's traffic log, exported as CSV or sent by syslog.

#include "core/model/text.h"
#include "daemon/inputs/logs/formats/format.h"

namespace hostgraph {
namespace {

bool IsPaloAlto(const Cells& cells) {
  return cells.HasAll({"Source address", "Destination address"}) &&
         cells.HasAny({"Receive Time", "Generate Time", "Threat/Content Type", "Elapsed Time"}) &&
         cells.HasAny({"Bytes Sent", "Session ID"});
}

// From the type on, the fields have stood in this order since PAN-OS 6.1; later releases only add
// more.
bool SplitPaloAlto(const Message& message, DelimitedLine& scratch, Cells& cells) {
  constexpr size_t kThroughElapsedTime = 34;
  const size_t type = message.text.find(",TRAFFIC,");
  if (type == std::string_view::npos || !scratch.Split(message.text.substr(type + 1), ','))
    return false;
  cells.Assign({"Type",
                "Threat/Content Type",
                "",
                "Generate Time",
                "Source address",
                "Destination address",
                "",
                "",
                "",
                "",
                "",
                "Application",
                "",
                "",
                "",
                "",
                "",
                "",
                "",
                "Session ID",
                "",
                "Source Port",
                "Destination Port",
                "",
                "",
                "",
                "IP Protocol",
                "Action",
                "Bytes",
                "Bytes Sent",
                "Bytes Received",
                "Packets",
                "Start Time",
                "Elapsed Time",
                "",
                "",
                "",
                "",
                "",
                "",
                "",
                "Packets Sent",
                "Packets Received",
                "Session End Reason"},
               scratch.cells());
  if (scratch.cells().size() < kThroughElapsedTime) cells.Add("is_cut_off");
  const std::string_view before = message.text.substr(0, type);
  cells.Add("Serial", before.substr(before.rfind(',') + 1));
  return true;
}

void ReadPaloAlto(const Cells& cells, RowReader& reader) {
  if (cells.Has("Type") && Lowercase(cells["Type"]) != "traffic") return;
  if (cells.Has("is_cut_off")) reader.Spoil("it ends before its counters do");
  Row row = reader.Between({.src = cells["Source address"],
                            .dst = cells["Destination address"],
                            .protocol = cells.Any({"IP Protocol", "Protocol"}),
                            .src_port = cells["Source Port"],
                            .dst_port = cells["Destination Port"]});
  Flow& flow = row.flow;
  if (protocol::IsIcmp(flow.protocol)) flow.ports.reset();
  const Duration elapsed = reader.Seconds(cells["Elapsed Time"]);
  flow.start =
      cells["Start Time"].empty()
          ? reader.LocalTime(cells.Any({"Generate Time", "Generated Time", "Receive Time"})) -
                elapsed
          : reader.LocalTime(cells["Start Time"]);
  flow.end = flow.start + elapsed;
  // "Bytes" and "Packets" are of both directions together.
  flow.forward = reader.Counts(cells["Bytes Sent"], cells.Any({"pkts_sent", "Packets Sent"}));
  if (!cells.Has("Bytes Sent")) {
    reader.WarnOnce(
        "it has no Bytes Sent, so both directions count as sent by the source; add that column and "
        "Bytes Received");
    flow.forward = reader.Counts(cells["Bytes"], cells["Packets"]);
  }
  flow.reverse =
      reader.Counts(cells["Bytes Received"], cells.Any({"pkts_received", "Packets Received"}));
  const Outcome outcome = OutcomeOfBothDirections(flow);
  const bool was_reset = cells["Session End Reason"] == "tcp-rst-from-server";
  row.SetVerdict(outcome == Outcome::kUnknown && was_reset ? Outcome::kRefused : outcome);
  // It lets a handshake through to learn the application. A session that it ends later did get
  // through.
  constexpr uint64_t kMostBeforeDenial = 1024;
  const bool is_allowed = cells["Action"].empty() || Lowercase(cells["Action"]) == "allow";
  if (!is_allowed && flow.reverse.bytes <= kMostBeforeDenial) row.SetDenied();
  // A session's end row includes its start row. Dropped packets have no session.
  if (!cells["Session ID"].empty() && cells["Session ID"] != "0") {
    const bool opens = cells.Any({"Threat/Content Type", "Subtype"}) == "start";
    row.part = opens ? Row::Part::kOpening : Row::Part::kRunningTotal;
    if (opens && flow.claims.verdict == Outcome::kUnanswered)
      flow.claims.verdict = Outcome::kUnknown;
    row.session = RowReader::Hash({cells["Serial"], cells["Session ID"], cells["Start Time"],
                                   cells["Source address"], cells["Source Port"]});
  }
  RowReader::SetObserver(row, {cells["Serial"]});
  reader.Add(row);
}

}  // namespace

Format PaloAltoFormat() {
  return {
      .name = "palo_alto", .recognises = IsPaloAlto, .splits = SplitPaloAlto, .read = ReadPaloAlto};
}

}  // namespace hostgraph
