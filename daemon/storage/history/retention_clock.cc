#include "daemon/storage/history/retention_clock.h"

#include <algorithm>

namespace hostgraph {

RetentionClock RetentionClock::Decode(Decoder& value) {
  RetentionClock clock(value.Instant());
  for (uint64_t left = value.Varint(); left > 0; --left) clock.doubted_.push_back(value.Range());
  if (value.Byte() != 0) clock.held_since_ = value.Instant();
  return clock;
}

void RetentionClock::Encode(Encoder& value) const {
  value.Instant(believed_).Varint(doubted_.size());
  for (const TimeRange tick : doubted_) value.Range(tick);
  value.Byte(held_since_ ? 1 : 0);
  if (held_since_) value.Instant(*held_since_);
}

void RetentionClock::FollowStamps(TimeRange tick, Duration retention) {
  std::erase_if(doubted_, [&](TimeRange earlier) { return earlier.from >= tick.from; });
  doubted_.push_back(tick);
  while (!doubted_.empty() && doubted_.size() >= TicksToBelieve(doubted_.front().from, retention)) {
    believed_ = doubted_.front().to - Duration(1);
    doubted_.erase(doubted_.begin());
  }
}

size_t RetentionClock::TicksToBelieve(Time time, Duration retention) const {
  if (!IsJump(time)) return 1;
  return time - believed_ > retention ? kTicksToBelieveFarJump : kTicksToBelieve;
}

void RetentionClock::Set(Time time) {
  // Otherwise a wall clock that was wrong for a moment would hold expiry until that moment comes.
  if (held_since_ > time && believed_ - time > kLongestStep) held_since_ = time;
  believed_ = time;
  doubted_.clear();
}

std::optional<Time> RetentionClock::HeldUntil(Duration hold, Time time) const {
  if (!held_since_ || *held_since_ + hold <= time) return std::nullopt;
  return *held_since_ + hold;
}

Time RetentionClock::Now(Duration hold, Time limit) const {
  const Time now = std::min(believed_, limit);
  return HeldUntil(hold, now) ? kEarliestTime : now;
}

}  // namespace hostgraph
