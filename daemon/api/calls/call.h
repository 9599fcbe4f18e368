#pragma once

#include <atomic>
#include <functional>
#include <map>

#include "config/settings.h"
#include "core/status/report.h"
#include "core/sync/guarded.h"
#include "daemon/api/calls/parameters.h"
#include "daemon/http/message.h"
#include "daemon/storage/query_limits.h"

namespace hostgraph {

class Analyst;
class Archive;
class Events;
class GraphStore;
class History;
class NameTable;
class PrometheusExporter;
class SumKeeper;
struct NameFiles;

// The parts of the daemon that answers come from. All are thread-safe, and no function waits.
struct Backend {
  GraphStore& graph;
  Analyst& analyst;
  const Events& events;
  const NameTable& names;
  Archive* archive;  // Null without one.
  MemoryPool& query_memory;
  std::function<const History*()> history;  // Null without one.
  std::function<const SumKeeper*()> sums;   // Likewise.
  std::function<std::shared_ptr<const NameFiles>()> name_files;
  std::function<std::optional<Time>()> clock;
  std::function<Report()> report;
};

// How often requests were refused or cut short. Thread-safe.
class CallCounters {
 public:
  void CountOverload() { ++overloads_; }
  void CountMemoryWait() { ++memory_waits_; }
  void CountShortfall(std::optional<Shortfall> shortfall);
  void AddTo(Report& report) const;

 private:
  std::atomic<uint64_t> overloads_ = 0;
  std::atomic<uint64_t> memory_waits_ = 0;
  Guarded<std::map<std::string_view, uint64_t>> cut_short_{
      {{"time_limit", 0}, {"live_traffic", 0}, {"client_gone", 0}}};
};

// A request that was let in and has found its route, with all that it takes to answer it.
struct Call {
  // Empty if it is not given.
  std::string_view Parameter(std::string_view name) const;
  bool AsksArchive() const { return Parameter("tier") == "archive"; }
  bool AsksExport() const;

  // They refer to this call, which must outlive them.
  QueryLimits Limits() const;
  // For reading the history or the archive. That holds up no writer, so an export has no deadline.
  QueryLimits StoreLimits() const;
  // After this, ClickHouse gives a query up by itself.
  Duration TimeLimitInArchive() const;

  HttpRequest request;
  Parameters::List parameters;
  std::vector<std::string> path_values;  // What stood in the route's braces.
  std::shared_ptr<const Settings> settings;
  SteadyClock::time_point arrived;
  const Backend& backend;
  CallCounters& counters;
  const PrometheusExporter& exporter;
  const std::atomic<bool>& stopping;
  // On a pool's thread, a share of it that counts what this call takes.
  MemoryPool* memory = &backend.query_memory;
  bool is_repeated = false;  // Memory ran out in an earlier attempt.
};

}  // namespace hostgraph
