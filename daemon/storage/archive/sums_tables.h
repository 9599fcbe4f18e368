#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>

#include "daemon/storage/archive/sums_catalog.h"

namespace hostgraph {

// The rows of the sums, on all servers of an archive. Each server does the work for its own
// records, so none of them cross the network. Methods throw ArchiveError.
class SumsTables {
 public:
  // Creates the tables where they lack. Throws for an archive whose servers may take rows that they
  // do not count.
  SumsTables(const ClickHouse& server, ClickHouse::RequestLimits limits);

  std::set<Time> DaysWithRecords() const;
  std::map<uint64_t, uint64_t> RowsById() const;

  // These write the sums' rows, and set their `ticks` and `rows`. The hours are of one day, and
  // their ids lie as far apart as they do.
  void FillHours(std::span<PeriodSum> hours) const;
  void FillDay(PeriodSum& day, std::span<const uint64_t> ids_of_hours) const;

  void Drop(uint64_t id) const;

 private:
  std::string Local(std::string_view table) const;
  void Create() const;
  void Complete(std::span<PeriodSum> sums) const;

  const ClickHouse& server_;
  ClickHouse::RequestLimits limits_;
  std::deque<ClickHouse> servers_;
};

}  // namespace hostgraph
