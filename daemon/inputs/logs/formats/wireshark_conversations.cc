// Wireshark's table of conversations, copied as CSV or printed by `tshark -z conv,tcp`.

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "core/model/text.h"
#include "daemon/inputs/logs/formats/format.h"

namespace hostgraph {
namespace {

bool IsWiresharkConversations(const Cells& cells) {
  return cells.HasAll({"Address A", "Address B", "Bytes A > B"});
}

// "10.0.0.1:443", or a host alone.
void AddConversationEnd(std::string_view end, CellName host, CellName port, Cells& cells) {
  const size_t colon = end.rfind(':');
  const bool has_port =
      colon != std::string_view::npos && Address::TryParse(end.substr(0, colon)) &&
      ParseDecimal(end.substr(colon + 1)) && (!Address::TryParse(end) || end.size() - colon > 5);
  cells.Add(host, has_port ? end.substr(0, colon) : end);
  if (has_port) cells.Add(port, end.substr(colon + 1));
}

// A <-> B, then frames and bytes of B to A, of A to B and of both, the start and the duration.
bool SplitWiresharkConversations(const Message& message, DelimitedLine& scratch, Cells& cells) {
  if (message.text.ends_with(" Conversations") &&
      message.text.find(' ') == message.text.rfind(' ')) {
    cells.Clear();
    cells.Add("Table", message.text.substr(0, message.text.find(' ')));
    return true;
  }
  if (message.text.find(" <-> ") == std::string_view::npos || !scratch.Split(message.text, ' '))
    return false;
  const auto words = scratch.cells();
  const bool has_units = words.size() >= 14;
  if (words.size() < 11 || words[1] != "<->") return false;
  cells.Clear();
  AddConversationEnd(words[0], "Address A", "Port A", cells);
  AddConversationEnd(words[2], "Address B", "Port B", cells);
  const size_t forth = has_units ? 6 : 5;
  cells.Add("Packets B > A", words[3]);
  cells.Add("Bytes B > A", words[4]);
  cells.Add("Packets A > B", words[forth]);
  cells.Add("Bytes A > B", words[forth + 1]);
  if (has_units) {
    cells.Add("Unit B > A", words[5]);
    cells.Add("Unit A > B", words[forth + 2]);
  }
  // With a date, the start is two words.
  const std::string_view last = words[words.size() - 2];
  const size_t start = has_units ? 12 : 9;
  const size_t at = message.text.rfind(last, message.text.rfind(words.back()) - 1);
  const size_t from = words.size() > start + 2 ? message.text.rfind(words[start], at) : at;
  if (at != std::string_view::npos && from <= at)
    cells.Add("Rel Start", message.text.substr(from, at + last.size() - from));
  cells.Add("Duration", words.back());
  return true;
}

Traffic ConversationCounts(std::string_view bytes, std::string_view unit, std::string_view packets,
                           RowReader& reader) {
  if (const size_t space = bytes.rfind(' ');
      space != std::string_view::npos && (bytes.ends_with('B') || bytes.ends_with("bytes"))) {
    unit = bytes.substr(space + 1);
    bytes = bytes.substr(0, space);
  }
  Traffic traffic = reader.Counts(bytes, packets);
  const size_t power =
      unit.empty() ? std::string_view::npos : std::string_view("kMGT").find(unit.front());
  if (power == std::string_view::npos) return traffic;
  reader.WarnOnce("its larger sizes are rounded; give the capture itself for exact ones");
  constexpr std::array<uint64_t, 4> kFactors{1'000, 1'000'000, 1'000'000'000, 1'000'000'000'000};
  if (traffic.bytes > kLargestCount / kFactors[power])
    reader.Spoil("its size is over the limit of 2^56");
  traffic.bytes *= kFactors[power];
  return traffic;
}

void ReadWiresharkConversations(const Cells& cells, RowReader& reader) {
  if (cells.Has("Table")) {
    const auto is_of_hosts = [](std::string_view table) { return table.starts_with("IP"); };
    if (!reader.section().empty() && is_of_hosts(reader.section()) != is_of_hosts(cells["Table"]))
      reader.WarnOnce(
          "it has tables of several layers, which count the same packets again; keep only one");
    reader.set_section(cells["Table"]);
    return;
  }
  const std::string_view src = cells["Address A"];
  // The table of Ethernet conversations has MAC addresses.
  if (src.find(':') != std::string_view::npos && !Address::TryParse(src)) return;
  Row row = reader.Between({.src = src,
                            .dst = cells["Address B"],
                            .protocol = cells.Has("Port B") ? reader.section() : "",
                            .src_port = cells["Port A"],
                            .dst_port = cells["Port B"],
                            .may_be_names = true});
  Flow& flow = row.flow;
  const std::string_view start = cells.Any({"Rel Start", "Abs Start"});
  flow.start = ParseCellSeconds(start) ? reader.RelativeTime(start) : reader.LocalTime(start);
  flow.end = flow.start + reader.Seconds(cells["Duration"]);
  flow.forward =
      ConversationCounts(cells["Bytes A > B"], cells["Unit A > B"], cells["Packets A > B"], reader);
  flow.reverse =
      ConversationCounts(cells["Bytes B > A"], cells["Unit B > A"], cells["Packets B > A"], reader);
  reader.Add(row);
}

}  // namespace

Format WiresharkConversationsFormat() {
  return {.name = "wireshark_conversations",
          .recognises = IsWiresharkConversations,
          .splits = SplitWiresharkConversations,
          .read = ReadWiresharkConversations};
}

}  // namespace hostgraph
