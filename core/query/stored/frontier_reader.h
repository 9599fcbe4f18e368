#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <memory_resource>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/query/graph_view.h"
#include "core/query/stored/sum_reader.h"

namespace hostgraph {

// Reads the traffic of a search's frontier, each host's only in its own time. A stored sum has each
// edge's first and last tick, and so serves the hosts whose time covers it.
class FrontierReader {
 public:
  using Visitor = absl::FunctionRef<void(size_t departure, const EdgeSum&)>;

  // `hosts` has the address of each departure, and its memory serves for the rest.
  FrontierReader(const SumReader& reader, std::span<const Departure> frontier,
                 const std::pmr::vector<Address>& hosts, Direction direction);

  void Read(const LabelFilter& labels, Visitor visit);

 private:
  using TimeTest = absl::FunctionRef<bool(TimeRange)>;

  // The hosts whose time passes the test. Valid until the next call.
  RecordSource::Selection Select(TimeTest test);
  bool IsWorthItsSum(const RecordSource::Selection& served, const RangePart& part) const;
  std::optional<size_t> DepartureOf(const EdgeSum& sum);

  const SumReader& reader_;
  std::span<const Departure> frontier_;
  Direction direction_;
  TimeRange range_ = kNoTime;
  std::pmr::vector<std::pair<Address, size_t>> sorted_;
  QueryMap<Address, size_t> departures_;
  std::pmr::vector<Address> selected_;
  // The last pair's lower host, and its higher one, need no lookup.
  std::array<std::optional<std::pair<Address, std::optional<size_t>>>, 2> last_;
};

}  // namespace hostgraph
