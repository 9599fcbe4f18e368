#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "daemon/inputs/files/packet_reader.h"
#include "daemon/inputs/logs/rows/row.h"
#include "daemon/inputs/logs/syntax/cell_times.h"
#include "daemon/inputs/names/dhcp_exchanges.h"
#include "daemon/inputs/names/statement.h"

namespace hostgraph {

// What a format reads its cells with, and hands its rows to. A cell that cannot be read gives a
// harmless value and spoils the row, so that a format needs no checks of its own.
class RowReader {
 public:
  // The cells that say between whom a row's traffic went. Only the hosts are needed.
  struct Ends {
    std::string_view src;
    std::string_view dst;
    std::string_view protocol{};
    std::string_view src_port{};
    std::string_view dst_port{};
    bool may_be_names = false;  // Otherwise the hosts must be addresses.
  };

  static constexpr uint64_t kReportedRows = 10;
  static constexpr Duration kLongestRow = std::chrono::days(366);

  // `options` outlives it.
  explicit RowReader(const ReadOptions& options);

  // For the parser, around each record. One that adds no row and has no fault is counted as passed
  // over.
  void BeginRecord(uint64_t line_number, PacketBatch& batch);
  void EndRecord();
  // At the end of the file.
  void Finish(PacketBatch& batch);

  // For formats.

  Row Between(const Ends& ends);
  uint64_t Count(std::string_view text, uint64_t if_empty = 0);
  Traffic Counts(std::string_view bytes, std::string_view packets) {
    return {.bytes = Count(bytes), .packets = Count(packets)};
  }

  // A time without a zone is at edge_list.utc_offset, or else in UTC with a warning.
  Time LocalTime(std::string_view text);
  // For a format whose times are in UTC.
  Time UtcTime(std::string_view text);
  // Seconds from the start of a capture or of the machine, which are taken from 1970, with a
  // warning.
  Time RelativeTime(std::string_view text);
  Duration Seconds(std::string_view text);
  bool IsTime(std::string_view text) { return times_.Parse(text).has_value(); }

  // A hash of cells that name a session or an observer.
  static uint64_t Hash(std::initializer_list<std::string_view> cells);
  // Says who reported the row, if any of these cells does. Otherwise it is the file.
  static void SetObserver(Row& row, std::initializer_list<std::string_view> cells);

  bool learns_names() const { return options_.decoding.names != nullptr; }
  // For a row that tells names. Nothing if its time or its speaker cannot be read.
  std::optional<Statement> StatementAt(std::string_view time, std::string_view speaker);
  DhcpExchanges& dhcp() { return *dhcp_; }

  void Add(Row row);
  void Spoil(std::string why);
  // The log says that it lacks rows from `first` to `last`.
  void NoteLost(Time first, Time last);
  void WarnOnce(std::string_view text);

  // The title that the rows stand under, for a format that has several.
  std::string_view section() const { return section_; }
  void set_section(std::string_view title) { section_ = title; }

  // Syslog folds equal lines into one. It holds for the current record.
  void set_repeats(uint64_t count) { repeats_ = count; }

  // In a file split by semicolons, a comma may be the decimal mark.
  void set_decimal_comma(bool is_possible) { decimal_comma_ = is_possible; }
  const CellTimes& times() const { return times_; }
  uint64_t good_rows() const { return good_rows_; }
  // With its line number. Empty if there was none.
  const std::string& first_fault() const { return first_fault_; }

 private:
  Address Host(std::string_view text, bool may_be_name);
  uint16_t Port(std::string_view text, bool is_icmp);
  CellTimes::Stamp Stamp(std::string_view text);
  void Emit(const Flow& flow, bool is_unconnected);
  void CountBadRow();

  const ReadOptions& options_;
  CellTimes times_;
  std::shared_ptr<DhcpExchanges> dhcp_;
  bool decimal_comma_ = false;
  std::string section_;
  uint64_t repeats_ = 1;
  PacketBatch* batch_ = nullptr;
  uint64_t line_number_ = 0;
  std::string fault_;  // Of the row being read.
  bool is_record_counted_ = false;
  uint64_t good_rows_ = 0;
  uint64_t bad_rows_ = 0;
  std::string first_fault_;
  std::set<std::string, std::less<>> warned_;
};

}  // namespace hostgraph
