#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/model/time.h"

// How far followed logs have been counted. This is saved together with the ticks, so that a restart
// neither skips nor repeats a row.
namespace hostgraph {

// The start of a line.
struct LogPlace {
  uint64_t offset = 0;  // In the unpacked text.
  uint64_t lines = 0;   // Before it.
};

// Adjacent rows, of which some traffic is in ticks that are still open. Reading them again on the
// same terms gives each tick the same share, so that only what was not saved is added.
struct Stretch {
  bool is_waiting() const { return booked_from == Time::max(); }

  LogPlace from{};
  uint64_t to = 0;
  // The terms: traffic from outside these two ticks goes to the nearer one.
  Time first_tick{};
  Time last_tick{};
  Time counted_before = Time::min();  // The shares of earlier ticks are sealed.

  // These are not stored.
  Time booked_from = Time::max();  // No share is in an earlier tick. Unset until it is read again.
  Time booked_to = Time::min();    // The latest tick that has a share.
  bool has_future_rows = false;    // So `last_tick` cannot change any more.
};

// Tells a file under any name, and packed too. An inode alone is used again for other files.
struct FileIdentity {
  uint64_t inode = 0;
  uint64_t head_bytes = 0;
  uint64_t head_checksum = 0;
  Time modified{};
};

struct FileMark {
  // Where reading has to go on.
  LogPlace ResumePlace() const {
    for (const Stretch& stretch : stretches) {
      if (stretch.is_waiting()) return stretch.from;
    }
    return read_to;
  }

  FileIdentity identity{};
  LogPlace read_to{};
  std::vector<Stretch> stretches{};  // In the file's order. All other rows are wholly counted.
  bool is_finished = false;          // It was rotated away and read to its end.
};

// Of one path that is followed.
struct Bookmark {
  Time swept_until{};                    // Rotated files from before this time are dealt with.
  std::map<uint64_t, FileMark> files{};  // By a number that rises.
};

using Bookmarks = std::map<std::string, Bookmark>;

inline size_t MemoryBytesOf(const Bookmarks& bookmarks) {
  size_t bytes = 0;
  for (const auto& [path, bookmark] : bookmarks) {
    bytes += path.size() + sizeof bookmark;
    for (const auto& [number, file] : bookmark.files)
      bytes += sizeof file + (file.stretches.size() * sizeof(Stretch));
  }
  return bytes;
}

}  // namespace hostgraph
