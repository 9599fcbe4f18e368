// Argus's flows, as `ra -c ,` prints them.

#include <algorithm>
#include <array>

#include "daemon/inputs/logs/formats/format.h"
#include "daemon/inputs/logs/syntax/cell_values.h"

namespace hostgraph {
namespace {

bool IsArgus(const Cells& cells) {
  return (cells.HasAll({"SrcAddr", "DstAddr", "StartTime"}) &&
          cells.HasAny({"TotBytes", "TotPkts", "SrcBytes"})) ||
         cells.HasAll({"saddr", "daddr", "sbytes", "stime"});
}

// Its totals are of both directions together.
void ReadArgusCounts(const Cells& cells, RowReader& reader, Flow& flow) {
  const Traffic total =
      reader.Counts(cells.Any({"TotBytes", "bytes"}), cells.Any({"TotPkts", "pkts"}));
  if (!cells.HasAny({"SrcBytes", "sbytes"}))
    reader.WarnOnce(
        "it has no SrcBytes, so both directions count as sent by the source; add sbytes and spkts "
        "to ra's -s");
  const auto rest = [](uint64_t all, uint64_t part) { return all - std::min(all, part); };
  flow.forward.bytes = reader.Count(cells.Any({"SrcBytes", "sbytes"}), total.bytes);
  flow.reverse.bytes =
      reader.Count(cells.Any({"DstBytes", "dbytes"}), rest(total.bytes, flow.forward.bytes));
  // Without a count for each direction, the packets are shared equally among those that have bytes.
  uint64_t guess = flow.reverse.bytes > 0 ? (total.packets + 1) / 2 : total.packets;
  if (flow.forward.bytes == 0 && flow.reverse.bytes > 0) guess = 0;
  flow.forward.packets = reader.Count(cells.Any({"SrcPkts", "spkts"}), guess);
  flow.reverse.packets =
      reader.Count(cells.Any({"DstPkts", "dpkts"}), rest(total.packets, flow.forward.packets));
}

void ReadArgus(const Cells& cells, RowReader& reader) {
  constexpr auto kOverUdp = std::to_array<std::string_view>({"rtp", "rtcp", "udt"});
  constexpr auto kNotIp =
      std::to_array<std::string_view>({"arp", "rarp", "man", "llc", "ipx/spx", "unas", "isis"});
  const std::string_view name = cells["Proto"];
  const std::string_view src = cells.Any({"SrcAddr", "saddr"});
  const bool is_mac = std::ranges::count(src, ':') == 5 && !Address::TryParse(src);
  if (is_mac || std::ranges::count(kNotIp, name) > 0) return;
  const bool is_icmp = protocol::IsIcmp(ParseCellProtocol(name).value_or(0));
  Row row = reader.Between({.src = src,
                            .dst = cells.Any({"DstAddr", "daddr"}),
                            .protocol = std::ranges::count(kOverUdp, name) > 0 ? "udp" : name,
                            .src_port = cells["Sport"],
                            .dst_port = is_icmp ? "" : cells["Dport"],
                            .may_be_names = true});
  Flow& flow = row.flow;
  // ICMP's type is the low byte of a source port in hex.
  if (is_icmp && cells["Sport"].starts_with("0x"))
    flow.icmp_type = ParseCellHex(cells["Sport"]).value_or(0) & 0xff;
  flow.start = reader.LocalTime(cells.Any({"StartTime", "stime"}));
  const std::string_view end = cells.Any({"LastTime", "ltime"});
  flow.end = end.empty() ? flow.start + reader.Seconds(cells["Dur"]) : reader.LocalTime(end);
  ReadArgusCounts(cells, reader, flow);
  // With -Zb, TCP's state is the flags of each end.
  const std::string_view state = cells["State"];
  if (const size_t middle = state.find('_'); middle != std::string_view::npos) {
    flow.tcp_flags = ParseTcpFlagLetters(state.substr(0, middle));
    flow.reverse_tcp_flags = ParseTcpFlagLetters(state.substr(middle));
  }
  // A question mark says that Argus missed the handshake, and does not know the client.
  if (cells["Dir"].find('?') == std::string_view::npos)
    row.SetVerdict(OutcomeOfBothDirections(flow));
  RowReader::SetObserver(row, {cells["SrcId"]});
  reader.Add(row);
}

}  // namespace

Format ArgusFormat() { return {.name = "argus", .recognises = IsArgus, .read = ReadArgus}; }

}  // namespace hostgraph
