#include "daemon/inputs/replayed_logs.h"

#include <algorithm>

#include "daemon/system/machine.h"

namespace hostgraph {

Result<> ReplayedLogs::Add(std::span<const Packet> flows) {
  for (Packet flow : flows) {
    ++count_;
    if (flow.time <= stored_clock_) ++covered_;
    flow.time -= flow.lasted;
    earliest_ = std::min(earliest_, flow.time);
    if (auto added = sorter_.Add(flow); !added) return added;
  }
  return {};
}

Result<> ReplayedLogs::Refill() {
  if (!strays_) {
    // A list may well skip months.
    strays_.emplace(StrayFilter::Options{.wall_clock = WallClock(),
                                         .far_leap = std::chrono::days(365),
                                         .stored_clock = stored_clock_});
    if (auto sorted = sorter_.Finish(); !sorted) return sorted;
  }
  while (pending().empty() && !ended_) {
    batch_.Clear();
    taken_ = 0;
    if (auto filled = FillBatch(); !filled) return filled;
    const uint64_t strays = strays_->stamps().strays;
    strays_->Filter(batch_.packets, ended_);
    if (strays_->stamps().strays > strays) WarnOfStrays();
  }
  return {};
}

Result<> ReplayedLogs::FillBatch() {
  while (batch_.packets.size() < PacketBatch::kFrames && !ended_) {
    if (next_sorted_ < sorted_.packets.size()) {
      const Packet& next = sorted_.packets[next_sorted_];
      if (spreader_.TakeShare(next.time, batch_.packets)) continue;
      Start(next);
      ++next_sorted_;
    } else if (has_more_sorted_) {
      sorted_.Clear();
      next_sorted_ = 0;
      const Result<bool> has_more = sorter_.Fill(sorted_);
      if (!has_more) return tl::unexpected(has_more.error());
      has_more_sorted_ = *has_more;
    } else {
      ended_ = !spreader_.TakeShare(Time::max(), batch_.packets);
    }
  }
  return {};
}

void ReplayedLogs::Start(const Packet& flow) {
  if (spreader_.Start(flow, batch_.packets)) return;
  sources_[flow.source].Warn(
      "too many of its rows last at the same time, so some count at their start alone; raise "
      "memory_limit");
  sink_.NoteGap(
      {.range = {.from = flow.time, .to = flow.time + flow.lasted}, .reason = Shortfall::kMoved});
}

void ReplayedLogs::WarnOfStrays() {
  for (const Packet& packet : batch_.packets) {
    if (packet.time != Packet::kUntimed) continue;
    sources_[packet.source].Warn(fmt::format(
        "times far ahead of the rest, from {} on, were not believed, and their rows count as late",
        FormatTime(strays_->stamps().first_stray)));
  }
}

}  // namespace hostgraph
