#pragma once

#include <absl/functional/function_ref.h>

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>

#include "core/structures/aging_map.h"
#include "daemon/inputs/logs/rows/row.h"

namespace hostgraph {

// Counts each byte once where a log writes several rows for one connection. All files of a source
// share one. Beyond its memory it forgets the sessions that were quiet longest. Not thread-safe.
class SessionTable {
 public:
  using Sink = absl::FunctionRef<void(const Flow&)>;

  explicit SessionTable(size_t memory_bytes)
      : capacity_(std::max<size_t>(memory_bytes / 1024, 16)) {}

  // Hands on what is new in the row, over the time since the session's last row. An opening row
  // waits for a later one, if it `may_wait` and there is room.
  void Add(const Row& row, bool may_wait, Sink sink);

  // Hands on the opening rows that nothing has followed.
  void ReleaseOpenings(Sink sink);

  uint64_t forgotten() const { return forgotten_; }

 private:
  struct Session {
    Traffic forward{};
    Traffic reverse{};
    Time until{};
    uint64_t sender = 0;  // Of `forward`, as each direction may have rows of its own.
    bool has_counted = false;
    bool has_only_opened = false;
    bool was_answered = false;
  };

  // A new one has no `until`.
  Session& Touch(uint64_t key);
  void Count(Row row, Sink sink);

  size_t capacity_;  // Of the openings, and of each generation of sessions.
  AgingMap<Session> sessions_{capacity_};
  boost::unordered_flat_map<uint64_t, Row> openings_;
  uint64_t forgotten_ = 0;
};

}  // namespace hostgraph
