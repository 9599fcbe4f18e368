#pragma once

#include <memory>
#include <vector>

#include "core/model/address.h"
#include "core/model/bookmark.h"
#include "core/model/gaps.h"
#include "core/model/service.h"
#include "core/model/time.h"
#include "core/model/traffic.h"

namespace hostgraph {

// One edge's traffic for one service, direction and outcome in one tick.
struct TickRecord {
  Address src;
  Address dst;
  Label label;
  Activity traffic;
};

// All the traffic of one tick, which nothing will be added to. Everything behind the batcher is fed
// these. A tick without records only says that time has passed.
struct SealedTick {
  enum class Kind : uint8_t {
    // Starts later than every whole tick before it, except that one may go on after a restart.
    kWhole,
    // Activity of a tick that memory has no room for. It counts in summaries and totals only, and
    // makes exact answers about that tick incomplete. They precede their whole tick.
    kShed,
    // The clock was set back to `start`, too far to wait for it. What is held of later times goes.
    kRewind,
    // A replay starts over, to read its files in time order. All that it brought so far goes. This
    // never reaches a history or an archive.
    kStartOver,
  };

  size_t MemoryBytes() const {
    return sizeof(*this) + (records.capacity() * sizeof(TickRecord)) +
           (bookmarks ? MemoryBytesOf(*bookmarks) : 0);
  }

  Time start;
  Kind kind = Kind::kWhole;
  std::vector<TickRecord> records{};
  // Learned of since the tick before. They may lie in any tick up to this one, or a little beyond.
  GapList gaps{};
  // What followed logs have given to this tick and all before it. Only whole ticks have them.
  std::shared_ptr<const Bookmarks> bookmarks{};
};

}  // namespace hostgraph
