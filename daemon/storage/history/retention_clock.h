#pragma once

#include <chrono>
#include <optional>
#include <vector>

#include "core/model/time.h"
#include "daemon/storage/history/coding.h"

namespace hostgraph {

// The time by which history expires. It follows the traffic's clock step by step, but believes a
// jump only when there is more behind it than a few wrong stamps.
class RetentionClock {
 public:
  static constexpr Duration kLongestStep = std::chrono::hours(1);

  // Ticks, and not records: after a wrong stamp, all the traffic that follows is late, and is
  // booked on that one tick.
  static constexpr size_t kTicksToBelieve = 9;
  // For a jump that is longer than the retention, and so would expire everything.
  static constexpr size_t kTicksToBelieveFarJump = 60;

  RetentionClock() = default;
  explicit RetentionClock(Time time) : believed_(time) {}

  static RetentionClock Decode(Decoder& value);
  void Encode(Encoder& value) const;

  // For a tick with traffic whose time comes from a file.
  void FollowStamps(TimeRange tick, Duration retention);

  // For a time that needs no further support.
  void Set(Time time);

  bool IsJump(Time time) const { return time - believed_ > kLongestStep; }

  // Stops expiry for a while, from `time` on.
  void Hold(Time time) { held_since_ = time; }
  // The end of a hold of this length, unless that is over by `time`.
  std::optional<Time> HeldUntil(Duration hold, Time time) const;

  // Never later than `limit`. While it is held, this is so early that nothing expires.
  Time Now(Duration hold, Time limit) const;

 private:
  size_t TicksToBelieve(Time time, Duration retention) const;

  Time believed_ = kEarliestTime;
  std::vector<TimeRange> doubted_;  // The ticks since a jump, oldest first.
  std::optional<Time> held_since_;
};

}  // namespace hostgraph
