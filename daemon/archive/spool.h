#pragma once

#include <absl/functional/function_ref.h>

#include <cstdint>
#include <optional>
#include <vector>

#include "exporters/clickhouse/record_blocks.h"

namespace hostgraph {

// Where records wait for the archive. Its methods are for the sender's thread.
class Spool {
 public:
  // How far the archive has a stream.
  struct Mark {
    uint64_t generation = 0;
    Time until;
  };

  using MarkFinder = absl::FunctionRef<std::optional<Mark>(uint64_t stream)>;

  struct Batch {
    uint64_t stream = 0;
    std::vector<clickhouse::Row> rows{};
    size_t records = 0;  // Without those that were sent before.
    Mark mark{};         // Once it is sent.
    std::vector<TimeRange> lost{};
    TimeRange let_go = kNoTime;  // What the sensor no longer had when it first sent.
    bool is_followed = false;    // By more that is ready now.
  };

  struct Figures {
    uint64_t backlog = 0;
    uint64_t lost = 0;
  };

  Spool() = default;
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  virtual ~Spool() = default;

  // Nothing while there is no news. The caller keeps a batch until it is sent. Both throw
  // StorageError.
  virtual std::optional<Batch> Take(size_t wanted_rows, MarkFinder find_mark) = 0;
  virtual Figures Count() = 0;
};

}  // namespace hostgraph
