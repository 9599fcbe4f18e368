#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/model/bookmark.h"
#include "core/model/result.h"
#include "daemon/inputs/follow/log_file.h"
#include "daemon/inputs/logs/syntax/line_reader.h"

namespace hostgraph {

// Cuts a log that may still grow into lines. It keeps no text: half a line is read again later.
class LineCutter {
 public:
  struct Cut {
    std::vector<Line> lines{};
    std::vector<LogPlace> ends{};  // One for each line.
    bool has_more = false;         // The file goes on beyond what was looked at.
  };

  explicit LineCutter(LogPlace place = {}) : place_(place), scanned_to_(place.offset) {}

  // Starts at a line at most `bytes` before `place`.
  static Result<LineCutter> Before(LogFile& file, LogPlace place, uint64_t bytes);

  // The next few lines. A last one without its end counts only if the file `has_ended`.
  Result<Cut> Next(LogFile& file, bool has_ended);

  LogPlace place() const { return place_; }

 private:
  void AddLine(std::string_view text, uint64_t end, Cut& cut);

  LogPlace place_;
  uint64_t scanned_to_;  // Beyond `place_` only within a hole, or a line that is too long.
  bool is_too_long_ = false;
};

}  // namespace hostgraph
