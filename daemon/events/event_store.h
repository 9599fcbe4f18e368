#pragma once

#include <absl/functional/function_ref.h>

#include <deque>
#include <span>

#include "daemon/events/event_kind.h"
#include "daemon/storage/history/database.h"

namespace hostgraph {

// The newest events on disk, in groups.
class EventStore {
 public:
  // Calls `restore` for each stored event, oldest first.
  EventStore(const Snapshot& stored, EventKinds kinds,
             absl::FunctionRef<void(const Event&)> restore);

  // `events` are newer than newest_id().
  void Save(std::span<const Event> events, Changes& changes);

  uint64_t newest_id() const { return newest_id_; }

 private:
  struct Group {
    uint64_t first_id;
    size_t count;
  };

  std::deque<Group> groups_;
  size_t count_ = 0;
  uint64_t newest_id_ = 0;
};

}  // namespace hostgraph
