#pragma once

#include <string>
#include <vector>

#include "core/query/edge_selection.h"
#include "core/query/outside_view.h"
#include "daemon/storage/archive/archive.h"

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
  // The rows that hold the records of some ends, each once.
  struct Rows {
    std::string condition() const;

    Direction direction;
    std::string hosts;  // A condition on the host and its peer.
  };

  Sums SumEdges(Ends ends, const Filter& filter) override;
  Rows RowsOf(Ends ends) const;
  void SumHosts(std::string_view condition, const Filter& filter,
                std::pmr::vector<HostTotals>& totals);
  std::string SelectPairs(const std::string& from) const;
  std::string OnlyAskedSensors() const;
  std::string From(const Filter& filter, std::string_view condition) const;

  template <typename Parser, typename Visitor>
  void Select(const std::string& query, Parser parse, Visitor visit);

  const ClickHouse& server_;
  const ArchiveState& state_;
  // The columns, or what stands for them in tables of version 1.
  std::string_view outcome_;
  std::string_view connections_;
  std::string sums_;
  Options options_;
  Time sent_until_;  // By these sensors, when the state was read.
  std::optional<std::pair<TimeRange, size_t>> counted_;
};

}  // namespace hostgraph
