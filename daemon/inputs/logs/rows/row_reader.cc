#include "daemon/inputs/logs/rows/row_reader.h"

#include <xxhash.h>

#include <algorithm>
#include <utility>

#include "core/model/host_names.h"
#include "core/model/service_names.h"
#include "core/model/text.h"
#include "daemon/inputs/logs/rows/session_table.h"
#include "daemon/inputs/logs/syntax/cell_values.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

// Argus, among others, prints "https" for 443. A name with several ports does not say which.
std::optional<uint16_t> PortCalled(std::string_view text) {
  if (text.empty() || text[0] < 'a') return std::nullopt;
  const std::vector<Service> services = ServicesCalled(text);
  if (services.empty() || !services[0].has_port()) return std::nullopt;
  const uint16_t port = services[0].port();
  const bool is_one = std::ranges::count(services, port, &Service::port) == std::ssize(services);
  return is_one ? std::optional(port) : std::nullopt;
}

}  // namespace

RowReader::RowReader(const ReadOptions& options)
    : options_(options),
      times_(options.edge_list.date_order, options.edge_list.year, WallClock()),
      dhcp_(options.decoding.dhcp ? options.decoding.dhcp : std::make_shared<DhcpExchanges>()) {}

void RowReader::BeginRecord(uint64_t line_number, PacketBatch& batch) {
  line_number_ = line_number;
  batch_ = &batch;
  is_record_counted_ = false;
  repeats_ = 1;
}

void RowReader::EndRecord() {
  if (!fault_.empty()) CountBadRow();
  if (!is_record_counted_) batch_->SkipFrame(Skip::kNoTraffic);
}

void RowReader::Finish(PacketBatch& batch) {
  batch_ = &batch;
  if (options_.sessions)
    options_.sessions->ReleaseOpenings(
        [&](const Flow& flow) { Emit(flow, /*is_unconnected=*/false); });
  if (bad_rows_ > kReportedRows)
    options_.decoding.warn(fmt::format("{} more bad rows", bad_rows_ - kReportedRows));
}

Row RowReader::Between(const Ends& ends) {
  Row row;
  Flow& flow = row.flow;
  flow.claims.observer = options_.observer;
  if (ends.src.empty() || ends.dst.empty()) Spoil("it needs a source and a destination");
  flow.src = Host(ends.src, ends.may_be_names);
  flow.dst = Host(ends.dst, ends.may_be_names);

  const bool has_ports = !ends.dst_port.empty();
  const auto number = ParseCellProtocol(ends.protocol);
  flow.protocol = number.value_or(has_ports ? protocol::kTcp : 0);
  if (!number && has_ports) WarnOnce("rows with ports but no IP protocol count as TCP");
  if (!number && !has_ports && !ends.protocol.empty())
    WarnOnce("rows whose protocol is not an IP protocol count as ip/0");
  // Many logs say "icmp" for both versions.
  if (flow.protocol == protocol::kIcmp && !flow.src.IsV4() && !flow.src.IsName())
    flow.protocol = protocol::kIcmpV6;
  if (!has_ports) return row;
  const bool is_icmp = protocol::IsIcmp(flow.protocol);
  flow.ports = {.src = ends.src_port.empty() ? uint16_t{UINT16_MAX} : Port(ends.src_port, is_icmp),
                .dst = Port(ends.dst_port, is_icmp)};
  return row;
}

Address RowReader::Host(std::string_view text, bool may_be_name) {
  if (!fault_.empty()) return {};
  const Result<Address> host = may_be_name ? host_names::Learn(text) : Address::Parse(text);
  if (!host) Spoil(host.error());
  return host.value_or(Address());
}

uint16_t RowReader::Port(std::string_view text, bool is_icmp) {
  Result<uint64_t> port = 0;
  if (const size_t dot = text.find('.'); is_icmp && dot != std::string_view::npos) {
    // nfdump writes a type and code as "8.0".
    port =
        ParseCount(text.substr(0, dot), 0, UINT8_MAX).map([](uint64_t type) { return type << 8; });
  } else if (const auto hex = text.starts_with("0x") ? ParseCellHex(text) : std::nullopt) {
    port = *hex;
  } else if (const auto named = PortCalled(text)) {
    port = *named;
  } else {
    port = ParseCellCount(text, /*decimal_comma=*/false);
  }
  if (!port || *port > UINT16_MAX) Spoil(fmt::format("{} is not a port", Quoted(text)));
  return static_cast<uint16_t>(port.value_or(0));
}

uint64_t RowReader::Count(std::string_view text, uint64_t if_empty) {
  if (text.empty()) return if_empty;
  const Result<uint64_t> count = ParseCellCount(text, decimal_comma_);
  if (count && *count <= kLargestCount) return *count;
  Spoil(count ? fmt::format("{} is over the limit of 2^56 for a count", *count) : count.error());
  return 0;
}

CellTimes::Stamp RowReader::Stamp(std::string_view text) {
  const auto stamp = text.empty() ? Fail("it has no time") : times_.Parse(text);
  if (!stamp) Spoil(stamp.error());
  if (stamp && stamp->lacks_year && !options_.edge_list.year)
    WarnOnce(
        "times without a year are taken to be of the last twelve months; set edge_list.year if "
        "they are older");
  return stamp.value_or(CellTimes::Stamp());
}

Time RowReader::LocalTime(std::string_view text) {
  const CellTimes::Stamp stamp = Stamp(text);
  if (!stamp.lacks_zone) return stamp.time;
  if (options_.edge_list.utc_offset) return stamp.time - *options_.edge_list.utc_offset;
  WarnOnce("times without a zone are read as UTC; set edge_list.utc_offset if they are local");
  return stamp.time;
}

Time RowReader::UtcTime(std::string_view text) { return Stamp(text).time; }

Time RowReader::RelativeTime(std::string_view text) {
  WarnOnce(
      "its times are relative, and are counted from the start of 1970; export them with their "
      "dates");
  if (text.empty()) Spoil("it has no time");
  return Time(Seconds(text));
}

Duration RowReader::Seconds(std::string_view text) {
  const auto seconds = text.empty() ? Duration::zero() : ParseCellSeconds(text);
  if (!seconds) Spoil(fmt::format("{} is not a number of seconds", Quoted(text)));
  return seconds.value_or(Duration::zero());
}

uint64_t RowReader::Hash(std::initializer_list<std::string_view> cells) {
  uint64_t hash = 0;
  for (const std::string_view cell : cells)
    hash = XXH3_64bits_withSeed(cell.data(), cell.size(), hash);
  return hash;
}

void RowReader::SetObserver(Row& row, std::initializer_list<std::string_view> cells) {
  if (!std::ranges::all_of(cells, &std::string_view::empty))
    row.flow.claims.observer = ObserverOf(Hash(cells));
}

std::optional<Statement> RowReader::StatementAt(std::string_view time, std::string_view speaker) {
  const Time stated = LocalTime(time);
  const auto address = Address::TryParse(speaker);
  if (!learns_names() || !address || !fault_.empty()) return std::nullopt;
  ++batch_->name_rows;
  return Statement{.sink = *options_.decoding.names,
                   .time = std::max(std::min(stated, WallClock()), kEarliestTime),
                   .speaker = *address};
}

void RowReader::Add(Row row) {
  Flow& flow = row.flow;
  flow.start = std::clamp(flow.start, kEarliestTime, kLatestTime);
  flow.end = std::clamp(flow.end, flow.start, kLatestTime);
  if (repeats_ > 1 &&
      std::max(flow.forward.bytes, flow.forward.packets) <= kLargestCount / repeats_)
    flow.forward = {.bytes = flow.forward.bytes * repeats_,
                    .packets = flow.forward.packets * repeats_};
  if (flow.end - flow.start > kLongestRow) Spoil("it lasts longer than a year");
  if (!fault_.empty()) {
    CountBadRow();
    return;
  }
  ++good_rows_;
  is_record_counted_ = true;
  // An exporter's record keeps the row number zero, by which ports of zero mean a later fragment.
  if (flow.claims.evidence != Claims::Evidence::kFlow)
    flow.row = static_cast<uint32_t>((good_rows_ % UINT32_MAX) + 1);
  const auto emit = [&](const Flow& part) { Emit(part, row.is_unconnected); };
  if (!options_.sessions) {
    emit(flow);
    return;
  }
  const uint64_t forgotten = options_.sessions->forgotten();
  options_.sessions->Add(row, /*may_wait=*/!options_.is_followed, emit);
  batch_->flows[FlowEvent::kForgottenFlow] += options_.sessions->forgotten() - forgotten;
}

void RowReader::Emit(const Flow& flow, bool is_unconnected) {
  if (flow.forward == Traffic{} && flow.reverse == Traffic{} && !flow.was_stopped)
    batch_->SkipFrame(Skip::kNoTraffic);
  ForEachDirection(flow, [&](Packet packet) {
    if (is_unconnected) packet.signal = Signal::kUnconnected;
    batch_->Add(packet);
  });
}

void RowReader::Spoil(std::string why) {
  if (fault_.empty()) fault_ = std::move(why);
}

void RowReader::CountBadRow() {
  is_record_counted_ = true;
  batch_->SkipFrame(Skip::kBadRow);
  const std::string why = std::exchange(fault_, "");
  if (++bad_rows_ > kReportedRows) return;
  const std::string text = fmt::format("line {}: {}", line_number_, why);
  if (bad_rows_ == 1) first_fault_ = text;
  options_.decoding.warn(text);
}

void RowReader::NoteLost(Time first, Time last) {
  if (!fault_.empty()) return;
  WarnOnce(
      "it says that some of its rows were lost; answers about their time are marked as incomplete");
  first = std::clamp(first, kEarliestTime, kLatestTime);
  batch_->lost =
      batch_->lost.Hull({.from = first, .to = std::clamp(last, first, kLatestTime) + Duration(1)});
}

void RowReader::WarnOnce(std::string_view text) {
  if (warned_.contains(text)) return;
  options_.decoding.warn(*warned_.emplace(text).first);
}

}  // namespace hostgraph
