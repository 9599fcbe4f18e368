#pragma once

#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/query/edge_selection.h"
#include "core/query/outside_view.h"
#include "daemon/storage/archive/archive.h"
#include "daemon/storage/archive/archive_ranker.h"
#include "daemon/storage/archive/archive_reader.h"

namespace hostgraph {

// The graph of all sensors, or of some. Every filter and sum is the server's work; only what a
// query asks about comes back. Methods throw ArchiveError.
class ArchiveView final : public OutsideView {
 public:
  struct Options {
    std::vector<std::string> sensors{};  // Empty for all.
    Confinement confinement{};
    Duration time_limit{};
  };

  ArchiveView(const ClickHouse& server, const ArchiveState& state, Options options, Budget& budget);

  Coverage Cover(TimeRange asked) override;

  Address AddressOf(HostId host) const override;
  HostId Keep(HostId host) override;
  Ranker* ranker() override { return &ranker_; }
  bool ScanAll(const Scan& scan) override;

  void ForEachRecord(Ends ends, const Filter& filter, Order order, RecordVisitor visit) override;
  void ForEachHost(const Filter& filter, HostVisitor visit) override;
  HostTotals TotalsOf(HostId host, const Filter& filter) override;
  void ForEachRecordFrom(std::span<const Departure> frontier, Direction direction,
                         const LabelFilter& labels, DepartureVisitor visit) override;
  void ForEachOfEdges(std::span<const Ends> edges, const Filter& filter,
                      EdgeVisitor visit) override;
  void SumByService(Ends ends, const Filter& filter, ServiceVisitor visit) override;
  void ForEachConversationPart(Ends ends, const Filter& filter, PartVisitor visit) override;
  bool SumByStep(Ends ends, const Filter& filter, Duration step, StepSumVisitor visit) override;
  bool SumBySensor(Ends ends, const Filter& filter, SensorVisitor visit) override;
  std::optional<Seen> KnownTimes(Ends ends, const Filter& filter) override;
  size_t RecordsAtMost(TimeRange range) override;

 private:
  using Rows = ArchiveReader::Rows;

  // The ids of the two hosts of the row that a scan is at.
  static constexpr HostId kPassingFirst = UINT32_MAX - 2;
  static constexpr HostId kPassingSecond = kPassingFirst + 1;

  Sums SumEdges(Ends ends, const Filter& filter) override;
  EdgeSelection SelectionOf(Ends ends) const;
  Rows RowsOf(Ends ends) const;
  std::string SumBy(std::vector<ArchiveReader::Column> keys, Ends ends, const Filter& filter,
                    Duration step = {});
  void ListHostsWhere(std::string_view condition, const Filter& filter, HostVisitor visit);

  const ArchiveState& state_;
  Options options_;
  ArchiveReader reader_;
  ArchiveRanker ranker_;
  std::array<Address, 2> passing_{};
  std::optional<std::pair<TimeRange, size_t>> counted_;
};

}  // namespace hostgraph
