#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "daemon/storage/archive/sums_tables.h"

namespace hostgraph {

// Keeps the sums of a whole archive in step with its records, whoever sent those. Several may work
// on one archive and be killed at any point: a sum counts only once its row in the table `sums`
// says that it is whole. Methods throw ArchiveError.
class SumsBuilder {
 public:
  // `go_on` is asked at least once a second.
  SumsBuilder(const ClickHouse& server, std::string name, std::function<bool()> go_on);

  // Clears away the sums that are outdated, and builds those of the hours and days that are over
  // and have got no rows since the last call. So the first call builds none.
  void CatchUp();

  // Lets other builders begin at once, after a CatchUp that failed.
  void GiveUp(const ClickHouse::RequestLimits& limits);

  // Those that are over and have no sum, in the days that have records. As last seen.
  std::optional<uint64_t> unsummed_hours() const { return unsummed_hours_; }

 private:
  struct Work {
    std::vector<TimeRange> periods{};
    std::vector<uint64_t> ids_of_hours{};  // For a day.
  };

  bool BuildNext(const SumsTables& tables, const std::optional<Arrivals>& earlier);
  void ClearAway(const SumsTables& tables, const std::set<Time>& days, SumsCatalog& catalog);
  Work FindWork(const SumsCatalog& catalog, const std::set<Time>& days, const Arrivals* earlier);
  bool Build(const SumsTables& tables, const Work& work, const Arrivals& arrivals);
  void Write(std::span<PeriodSum> sums, PeriodSum::State state,
             const ClickHouse::RequestLimits& limits) const;

  const ClickHouse& server_;
  std::string name_;
  ClickHouse::RequestLimits limits_;
  Time now_;  // The server's, as last seen.
  std::optional<Arrivals> arrivals_;
  std::optional<uint64_t> unsummed_hours_;
  std::vector<PeriodSum> begun_;
  size_t hours_at_once_;
};

}  // namespace hostgraph
