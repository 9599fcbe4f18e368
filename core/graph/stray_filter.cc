#include "core/graph/stray_filter.h"

#include <algorithm>
#include <utility>

namespace hostgraph {

void StrayFilter::Filter(std::vector<Packet>& packets, bool at_end) {
  packets.insert(packets.begin(), held_.begin(), held_.end());
  held_.clear();
  std::span<Packet> rest = packets;
  while (!(rest = rest.subspan(BelieveSteadyOnes(rest))).empty()) {
    const std::optional<size_t> strays = CountStrays(rest, at_end);
    if (!strays) {
      held_.assign(rest.begin(), rest.end());
      packets.resize(packets.size() - held_.size());
      return;
    }
    if (*strays == 0) {
      previous_ = rest.front().time;
      // A file that has changed since it was surveyed must not stall here.
      options_.believed_until = std::max(options_.believed_until, previous_);
      continue;
    }
    if (stamps_.strays == 0) stamps_.first_stray = rest.front().time;
    stamps_.strays += *strays;
    if (stamps_.believed == 0 && !options_.stored_clock) {
      // The packet after it starts the clock.
      std::swap(rest[0], rest[1]);
      previous_ = rest.front().time;
      rest = rest.subspan(BelieveSteadyOnes(rest.first(1)));
    }
    for (Packet& stray : rest.first(*strays)) stray.time = Packet::kUntimed;
    rest = rest.subspan(*strays);
  }
}

size_t StrayFilter::BelieveSteadyOnes(std::span<const Packet> packets) {
  // In locals, which stay in registers: this runs for every packet of a file.
  Time previous = previous_;
  Stamps stamps = stamps_;
  size_t count = 0;
  for (; count < packets.size(); ++count) {
    const Time time = packets[count].time;
    if (time - kLeadOfOne > previous || time > options_.believed_until) [[unlikely]]
      break;
    previous = time;
    if (time >= stamps.latest) [[likely]] {
      stamps.latest = time;
    } else {
      stamps.disorder = std::max(stamps.disorder, stamps.latest - time);
    }
    stamps.earliest = std::min(stamps.earliest, time);
  }
  stamps.believed += count;
  previous_ = previous;
  stamps_ = stamps;
  return count;
}

std::optional<size_t> StrayFilter::CountStrays(std::span<const Packet> packets, bool at_end) const {
  const Time leap = packets.front().time;
  if (leap > options_.believed_until) return stamps_.believed > 0 ? 1 : 0;
  if (stamps_.believed > 0 && stamps_.latest <= options_.wall_clock &&
      leap > options_.wall_clock + kLeadOfFuture)
    return 1;
  if (packets.size() >= 2 && packets[1].time < leap - kLeadOfOne) return 1;
  const auto undecided = [&](size_t strays_at_end) {
    return at_end ? std::optional(strays_at_end) : std::nullopt;
  };
  if (!IsFarAhead(leap)) return packets.size() >= 2 ? 0 : undecided(0);

  const auto far_ahead = static_cast<size_t>(
      std::ranges::find_if_not(packets,
                               [&](const Packet& packet) { return IsFarAhead(packet.time); }) -
      packets.begin());
  if (far_ahead > kMaxInARow) return 0;
  return far_ahead < packets.size() ? far_ahead : undecided(far_ahead);
}

bool StrayFilter::IsFarAhead(Time time) const {
  constexpr Duration kYear = std::chrono::days(365);
  if (stamps_.believed == 0 && options_.stored_clock) return time - *options_.stored_clock > kYear;
  if (stamps_.believed < kMinPacketsBefore) return false;
  const Duration span = std::min<Duration>(stamps_.latest - stamps_.earliest, kYear);
  return time - stamps_.latest > std::max(options_.far_leap, span);
}

}  // namespace hostgraph
