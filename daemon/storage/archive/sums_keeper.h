#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <thread>

#include "core/sync/guarded.h"
#include "daemon/storage/archive/sums_builder.h"
#include "daemon/system/stop_signal.h"

namespace hostgraph {

// Runs a SumsBuilder on a thread of its own, so that sending never waits for a sum.
class SumsKeeper {
 public:
  struct Status {
    std::optional<uint64_t> unsummed_hours{};
    std::string error{};  // Why the last attempt failed, if it did.
  };

  SumsKeeper(const ClickHouse& server, std::string sensor);
  SumsKeeper(const SumsKeeper&) = delete;
  SumsKeeper& operator=(const SumsKeeper&) = delete;
  ~SumsKeeper() { stop_.Raise(); }

  // For one thread, once the archive has its other tables. Only the first call counts.
  void Start(const ClickHouse::RequestLimits& limits);

  Status status() const { return status_.Get(); }

 private:
  void Run();
  bool TryCatchUp();

  const ClickHouse& server_;
  StopSignal stop_;
  SumsBuilder builder_;
  Guarded<Status> status_;
  std::jthread thread_;
};

}  // namespace hostgraph
