#include "daemon/inputs/logs/row_parser.h"

#include <algorithm>

#include "core/model/host_names.h"
#include "core/model/text.h"
#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/logs/cell_values.h"
#include "daemon/inputs/logs/zeek_state.h"

namespace hostgraph {
namespace {

constexpr size_t kColumnsWithoutHeader = 4;

// nfdump writes an ICMP type and code as "8.0".
Result<uint16_t> ParsePort(std::string_view text, bool is_icmp) {
  const size_t dot = text.find('.');
  const auto port = is_icmp && dot != std::string_view::npos
                        ? ParseCount(text.substr(0, dot), 0, UINT8_MAX).map([](uint64_t type) {
                            return type << 8;
                          })
                        : ParseCellCount(text, /*decimal_comma=*/false);
  if (!port || *port > UINT16_MAX) return Fail("{} is not a port", Quoted(text));
  return static_cast<uint16_t>(*port);
}

}  // namespace

Result<std::optional<Flow>> RowParser::Parse(const Line& line) {
  if (line.too_long) return Fail("it is longer than {} bytes", LineReader::kMaxLineBytes);
  if (line.number < layout_.first_row || IsComment(line.text)) return std::nullopt;
  if (!SplitCells(line.text, layout_.DelimiterOf(line.text), cells_))
    return Fail("a quote is not closed");
  if (IsDecoration(line)) return std::nullopt;

  const size_t most = layout_.header.empty() ? kColumnsWithoutHeader : layout_.header.size();
  if (cells_.size() > most) {
    return Fail("it has {} cells, and {} has {} columns", cells_.size(),
                layout_.header.empty() ? "a list without a header" : "the header", most);
  }
  return ReadCells(line.number);
}

bool RowParser::IsDecoration(const Line& line) {
  if (layout_.header.empty()) {
    cells_.erase(std::ranges::find_if(cells_, [](const std::string& cell) { return cell == "#"; }),
                 cells_.end());
    return cells_.empty();
  }
  // nfdump ends with this word, a header and a row of totals.
  if (line.text == "Summary") summary_lines_ = 3;
  if (summary_lines_ == 0) return cells_.empty() || cells_ == layout_.header;
  --summary_lines_;
  return true;
}

Result<Flow> RowParser::ReadCells(uint64_t line_number) {
  if (Cell(Column::kSrc).empty() || Cell(Column::kDst).empty())
    return Fail("it needs a source and a destination");
  Flow flow{.row = static_cast<uint32_t>((line_number % UINT32_MAX) + 1)};
  Result<> read = ReadTime(flow);
  if (read) read = ReadCounters(flow);
  if (!read) return tl::unexpected(read.error());
  const auto src = host_names::Learn(Cell(Column::kSrc));
  const auto dst = host_names::Learn(Cell(Column::kDst));
  if (!src || !dst) return tl::unexpected((src ? dst : src).error());
  flow.src = *src;
  flow.dst = *dst;
  return ReadService(flow).map([&] {
    ReadClaims(flow);
    return flow;
  });
}

Result<> RowParser::ReadTime(Flow& flow) {
  std::string text(Cell(Column::kTime));
  if (text.empty()) {
    // Among rows that have a time, one without would land in 1970.
    const bool has_column =
        layout_.header.empty() ? cells_.size() > 2 : layout_.IndexOf(Column::kTime).has_value();
    if (has_column) return Fail("it has no time");
    return {};
  }
  if (!Cell(Column::kDate).empty() && text.find(':') <= 2)
    text = fmt::format("{} {}", Cell(Column::kDate), text);
  const auto time = ParseCellTime(text);
  if (!time) return tl::unexpected(time.error());
  flow.end = time->time;
  if (time->lacks_zone && options_.utc_offset) flow.end -= *options_.utc_offset;
  flow.end = std::clamp(flow.end, kEarliestTime, kLatestTime);
  if (time->lacks_zone && !options_.utc_offset) {
    WarnOnce("times without a zone are read as UTC; set edge_list.utc_offset if they are local");
  }
  flow.start = flow.end;
  return {};
}

Result<> RowParser::ReadService(Flow& flow) {
  const std::string_view name = Cell(Column::kProtocol);
  const bool has_ports = !Cell(Column::kDstPort).empty();
  const auto number = ParseCellProtocol(name);
  flow.protocol = number.value_or(has_ports ? protocol::kTcp : 0);
  if (!number && has_ports) WarnOnce("rows with ports but no IP protocol count as TCP");
  if (!number && !has_ports && !name.empty())
    WarnOnce("rows whose protocol is not an IP protocol count as ip/0");
  // Zeek says "icmp" for both versions.
  if (flow.protocol == protocol::kIcmp && !flow.src.IsV4() && layout_.is_zeek)
    flow.protocol = protocol::kIcmpV6;
  if (!has_ports) return {};

  const bool is_icmp = protocol::IsIcmp(flow.protocol);
  const auto dst = ParsePort(Cell(Column::kDstPort), is_icmp);

  const auto src =
      Cell(Column::kSrcPort).empty() ? UINT16_MAX : ParsePort(Cell(Column::kSrcPort), is_icmp);
  if (!src || !dst) return tl::unexpected((src ? dst : src).error());
  flow.ports = {.src = *src, .dst = *dst};

  if (layout_.is_zeek) flow.icmp_type = *src;
  return {};
}

void RowParser::ReadClaims(Flow& flow) const {
  flow.claims = {.evidence = Claims::Evidence::kPartial};
  // Without a source port, nothing speaks against the order of the columns.
  const bool has_both_ports = protocol::HasPorts(flow.protocol) && flow.ports &&
                              !Cell(Column::kSrcPort).empty() &&
                              (flow.ports->src | flow.ports->dst) != 0;
  const bool has_icmp_type = protocol::IsIcmp(flow.protocol) && flow.ports;
  if (layout_.is_zeek || !(has_both_ports || has_icmp_type))
    flow.claims.sender = Claims::Sender::kClient;
  if (!layout_.is_zeek) return;
  const std::string_view history = Cell(Column::kZeekHistory);
  flow.claims.evidence = Claims::Evidence::kVerdict;
  flow.claims.verdict =
      OutcomeOfZeekState(flow.protocol == protocol::kTcp, Cell(Column::kZeekState), history,
                         flow.reverse != Traffic{}, flow.forward.packets);
  if (ZeekOriginatorOnlyReplied(history)) flow.tcp_flags = tcp_flag::kReset;
}

Result<> RowParser::ReadCounters(Flow& flow) {
  const std::array counts{Count(Column::kBytes, layout_.is_zeek ? 0 : 1),
                          Count(Column::kPackets, 1), Count(Column::kReplyBytes, 0),
                          Count(Column::kReplyPackets, 0)};
  for (const auto& count : counts) {
    if (!count) return tl::unexpected(count.error());
    if (*count > kLargestCount) return Fail("{} is over the limit of 2^56 for a count", *count);
  }
  flow.forward = {.bytes = *counts[0], .packets = *counts[1]};
  flow.reverse = {.bytes = *counts[2], .packets = *counts[3]};
  return {};
}

std::string_view RowParser::Cell(Column column) const {
  const auto index = layout_.IndexOf(column);
  if (!index || *index >= cells_.size() || cells_[*index] == "-") return {};
  return cells_[*index];
}

Result<uint64_t> RowParser::Count(Column column, uint64_t otherwise) const {
  return Cell(column).empty() ? otherwise : ParseCellCount(Cell(column), layout_.delimiter == ';');
}

void RowParser::WarnOnce(const std::string& text) {
  if (warned_.insert(text).second) options_.decoding.warn(text);
}

}  // namespace hostgraph
