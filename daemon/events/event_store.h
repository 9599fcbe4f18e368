#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "daemon/events/event_kind.h"
#include "daemon/storage/history/database.h"

namespace hostgraph {

// The history's copy of an EventLog. Each save makes it hold just what the log holds, so that the
// same quotas apply.
class EventStore {
 public:
  // Fills `log`, which is empty and outlives it. Throws StorageError.
  EventStore(const Snapshot& stored, EventKinds kinds, EventLog& log);

  void Save(Changes& changes);

 private:
  EventLog& log_;
  std::string stored_losses_;  // Encoded.

  // Version 0.2.0 began a group at any id. The first save stores such groups' events as blocks.
  std::vector<uint64_t> groups_to_erase_;
  std::set<uint64_t> blocks_to_write_;
};

}  // namespace hostgraph
