#include "daemon/inputs/logs/rows/spreader.h"

#include <algorithm>

namespace hostgraph {

bool Spreader::Start(const Packet& flow, std::vector<Packet>& shares) {
  // A log that counts no packets has one for each row, however large.
  constexpr uint64_t kFullPacket = 1500;
  const uint64_t packets =
      flow.traffic.packets > 1 ? flow.traffic.packets : flow.traffic.bytes / kFullPacket;
  uint64_t count = 1;
  if (packets > 1 && flow.lasted > Duration::zero()) {
    const auto ticks =
        static_cast<uint64_t>((flow.time + flow.lasted - Floor(flow.time, resolution_)) /
                              resolution_) +
        1;
    count = std::min({ticks, packets, kMaxShares});
  }
  const bool has_room = count == 1 || waiting_.size() < capacity_;
  Cut({.flow = flow, .shares = has_room ? count : 1}, shares);
  return has_room;
}

bool Spreader::TakeShare(Time time, std::vector<Packet>& shares) {
  if (waiting_.empty() || waiting_.top().flow.time > time) return false;
  const Rest rest = waiting_.top();
  waiting_.pop();
  Cut(rest, shares);
  return true;
}

void Spreader::Cut(Rest rest, std::vector<Packet>& shares) {
  Packet& share = shares.emplace_back(rest.flow);
  share.lasted = {};
  if (rest.shares == 1) {
    share.claims.seconds_left = static_cast<uint8_t>(
        std::clamp<int64_t>(rest.flow.lasted / std::chrono::seconds(1), 0, UINT8_MAX));
    return;
  }
  share.traffic = {.bytes = rest.flow.traffic.bytes / rest.shares,
                   .packets = rest.flow.traffic.packets / rest.shares};
  share.claims.has_later_shares = true;
  const Duration step = rest.flow.lasted / static_cast<int64_t>(--rest.shares);
  rest.flow.traffic -= share.traffic;
  rest.flow.time += step;
  rest.flow.lasted -= step;
  rest.flow.claims.is_later_share = true;
  waiting_.push(rest);
}

}  // namespace hostgraph
