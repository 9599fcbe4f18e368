#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "core/model/bookmark.h"
#include "core/model/packet.h"

namespace hostgraph {

// One line of a followed log.
struct LogRow {
  LogPlace from{};
  LogPlace to{};
  std::span<const Packet> packets{};
};

// Keeps the bookmarks in step with the ticks that are sealed. Not thread-safe.
class BookmarkKeeper {
 public:
  // A file with this many stretches gets longer ones, so that about as many more cover all open
  // ticks. That costs its rows the oldest 1/256 of the open time.
  static constexpr size_t kManyStretches = 256;

  explicit BookmarkKeeper(Duration resolution) : resolution_(resolution) {}

  Bookmarks& Edit() {
    snapshot_.reset();
    return bookmarks_;
  }

  // Notes that the row is about to be booked, while the ticks of `open` are, the last of which is
  // the present. Returns the stretch with its terms, or null if all of it is counted already.
  Stretch* Admit(FileMark& file, const LogRow& row, TimeRange open);

  // What is counted once `tick` and all before it are saved. Null if no log is followed.
  std::shared_ptr<const Bookmarks> Seal(Time tick);

 private:
  Stretch& AdmitNew(FileMark& file, const LogRow& row, TimeRange open) const;

  Duration resolution_;
  Bookmarks bookmarks_;
  std::shared_ptr<const Bookmarks> snapshot_;  // Null once it is out of date.
};

}  // namespace hostgraph
