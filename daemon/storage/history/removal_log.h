#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <utility>

#include "core/model/time.h"
#include "daemon/system/machine.h"

namespace hostgraph {

// An amount that has left the history.
struct Removal {
  void Add(const Removal& more) {
    range = range.Hull(more.range);
    count += more.count;
  }

  TimeRange range = kNoTime;
  uint64_t count = 0;
};

// Logs what one limit removes: the first removal at once, and later ones summed up.
class RemovalLog {
 public:
  static constexpr Duration kPeriod = std::chrono::minutes(10);

  // `things` is what it counts, and `limit` the setting with its value.
  RemovalLog(std::string things, std::string limit)
      : things_(std::move(things)), limit_(std::move(limit)) {}
  RemovalLog(const RemovalLog&) = delete;
  RemovalLog& operator=(const RemovalLog&) = delete;
  ~RemovalLog() { Flush(); }

  // An empty removal only gives it the chance to log what has gathered.
  void Note(const Removal& removal);
  void Flush();

 private:
  std::string things_;
  std::string limit_;
  Removal unlogged_;
  SteadyClock::time_point next_line_;
};

}  // namespace hostgraph
