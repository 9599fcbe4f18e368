#include "core/graph/tick_batcher.h"

#include <array>
#include <bit>
#include <ranges>

#include "core/structures/batches.h"

namespace hostgraph {
namespace {

constexpr uint64_t kMaxShares = 300;
constexpr size_t kShedBatch = 8192;
constexpr size_t kSightingsPerEmptyTick = 2;  // An open tick's own memory, in sightings.

// Booked at one instant, a long flow would make a false spike. Calls `visit(share, tick)` for ticks
// from `first_tick` on. Each share has at least one packet, and keeps the whole flow's times for
// the tracker.
template <typename Visitor>
void ForEachShare(const Packet& flow, Time first_tick, Duration resolution, Visitor visit) {
  const Time first = Floor(std::max(flow.time - flow.lasted, first_tick), resolution);
  const auto ticks = static_cast<uint64_t>((std::max(flow.time, first) - first) / resolution) + 1;
  const uint64_t shares =
      std::clamp<uint64_t>(std::min(ticks, flow.traffic.packets), 1, kMaxShares);
  Packet share = flow;
  Traffic left = flow.traffic;
  for (uint64_t index = 0; index < shares; ++index) {
    const uint64_t tick = shares == 1 ? ticks - 1 : index * (ticks - 1) / (shares - 1);
    share.traffic = {.bytes = left.bytes / (shares - index),
                     .packets = left.packets / (shares - index)};
    share.claims.is_later_share = index > 0 || flow.claims.is_later_share;
    left -= share.traffic;
    visit(share, first + (static_cast<int64_t>(tick) * resolution));
  }
}

}  // namespace

TickBatcher::TickBatcher(const Options& options, Sink sink)
    : options_(options),
      sink_(std::move(sink)),
      hasher_(options.seed),
      tracker_(options.tracking),
      keeper_(options.resolution) {}

void TickBatcher::Add(std::span<const Packet> packets, LateVisitor on_late) {
  ForEachBatch(packets, OpenTick::kBatch, [&](auto batch) { AddBatch(batch, on_late); });
}

void TickBatcher::AddBatch(std::span<const Packet> packets, LateVisitor on_late) {
  std::array<OpenTick::Key, OpenTick::kBatch> keys;
  for (size_t i = 0; i < packets.size(); ++i) keys[i] = OpenTick::Key::Of(packets[i], hasher_);
  if (current_ != nullptr) {
    for (size_t i = 0; i < packets.size(); ++i) current_->PrefetchSlot(keys[i].hash);
  }
  if (AdvanceWithinCurrentTick(packets)) {
    for (uint64_t left = current_->AddToLikelySightings(packets, keys); left != 0;
         left &= left - 1) {
      const int i = std::countr_zero(left);
      Book(packets[i], keys[i], on_late);
    }
    return;
  }
  for (size_t i = 0; i < packets.size(); ++i) {
    const Packet& packet = packets[i];
    clock_ = std::max(clock_, packet.time);
    if (clock_ >= next_seal_) AdvanceClock(clock_);
    if (packet.lasted == Duration::zero()) [[likely]] {
      Book(packet, keys[i], on_late);
    } else {
      Spread(packet, on_late);
    }
  }
}

// Moves the clock past the packets if all belong to the current tick and none seals another, as
// nearly always on a busy link.
bool TickBatcher::AdvanceWithinCurrentTick(std::span<const Packet> packets) {
  if (current_ == nullptr || current_->size() == 0) return false;
  Time latest = clock_;
  for (const Packet& packet : packets) {
    if (!current_range_.Contains(packet.time) || packet.lasted != Duration::zero()) return false;
    latest = std::max(latest, packet.time);
  }
  if (latest >= next_seal_) return false;
  clock_ = latest;
  return true;
}

inline void TickBatcher::Book(const Packet& packet, OpenTick::Key key, LateVisitor on_late) {
  if (!current_range_.Contains(packet.time)) {
    if (packet.time < open_from_) {
      if (packet.time != Packet::kUntimed) NoteMoved(packet);
      on_late(packet);
    }
    SelectTickAt(packet.time);
    if (packet.time == Packet::kUntimed) [[unlikely]] {
      Packet timed = packet;
      timed.time = current_range_.from;
      timed.lasted = {};
      AddToCurrentTick(timed, key);
      return;
    }
  }
  AddToCurrentTick(packet, key);
}

void TickBatcher::Spread(const Packet& flow, LateVisitor on_late) {
  if (flow.time < open_from_) {
    Book(flow, OpenTick::Key::Of(flow, hasher_), on_late);
    return;
  }
  if (const Time start = flow.time - flow.lasted; start < open_from_) {
    // Its early part is moved, although the flow does not count as late.
    NoteGap({.range = {.from = open_from_, .to = flow.time + Duration(1)},
             .reason = Shortfall::kMoved});
    moved_from_ = moved_from_.Hull({.from = start, .to = open_from_});
    on_late(
        {.time = start, .src = flow.src, .dst = flow.dst, .traffic = {}, .source = flow.source});
  }
  ForEachShare(flow, open_from_, options_.resolution, [&](const Packet& share, Time tick) {
    if (!current_range_.Contains(tick)) SelectTickAt(tick);
    AddToCurrentTick(share, OpenTick::Key::Of(share, hasher_));
  });
}

std::optional<Traffic> TickBatcher::AddRow(FileMark& file, const LogRow& row, Time now,
                                           LateVisitor on_late) {
  if (clock_ == Time::min()) AdvanceClock(now);
  // No tick may be sealed halfway through a row.
  if (!MakeRoomForRow(row.packets.size())) return std::nullopt;
  now = std::max({now, clock_, open_from_});
  Stretch* stretch = keeper_.Admit(
      file, row, {.from = open_from_, .to = Floor(now, options_.resolution) + options_.resolution});
  Traffic booked;
  if (stretch == nullptr) return booked;
  // A copy, as shedding may still seal a tick.
  Stretch terms = *stretch;
  for (const Packet& packet : row.packets) booked += BookOnTerms(packet, terms, now, on_late);
  for (Stretch& own : file.stretches | std::views::reverse) {
    if (own.to != row.to.offset) continue;
    own.booked_to = terms.booked_to;
    break;
  }
  return booked;
}

// A log can wait where a link cannot, so its rows are not shed.
bool TickBatcher::MakeRoomForRow(size_t packets) {
  const size_t max_sightings = options_.memory_bytes / OpenTick::kBytesPerSighting;
  const size_t needed = packets * kMaxShares * (1 + kSightingsPerEmptyTick);
  while (!open_.empty() && open_sightings_ + needed > max_sightings) {
    const auto& [oldest, tick] = *open_.begin();
    const bool is_full_of_late_rows = oldest == open_from_ && tick.size() > max_sightings / 2;
    if (is_full_of_late_rows || oldest + options_.resolution > clock_) return false;
    ++sealed_early_;
    SealBefore(oldest + options_.resolution);
  }
  return true;
}

Traffic TickBatcher::BookOnTerms(Packet packet, Stretch& stretch, Time now, LateVisitor on_late) {
  const Duration resolution = options_.resolution;
  const bool is_timed = packet.time != Packet::kUntimed;
  if (packet.time >= stretch.last_tick + resolution) {
    if (packet.time <= now) {
      NoteGap({.range = {.from = stretch.last_tick, .to = packet.time + Duration(1)},
               .reason = Shortfall::kMoved});
    }
    packet.time = stretch.last_tick;
  } else if (!is_timed) {
    packet.time = stretch.first_tick;
    packet.lasted = {};
  }
  const Time earliest = std::max(stretch.first_tick, open_from_);
  std::optional<Traffic> booked;
  ForEachShare(packet, stretch.first_tick, resolution, [&](const Packet& share, Time tick) {
    if (tick < stretch.counted_before) return;
    if (!current_range_.Contains(tick)) SelectTickAt(tick);
    stretch.booked_to = std::max(stretch.booked_to, current_range_.from);
    clock_ = std::max({clock_, current_range_.from, std::min(packet.time, now)});
    AddToCurrentTick(share, OpenTick::Key::Of(share, hasher_));
    if (!booked) booked.emplace();
    *booked += share.traffic;
  });
  if (!booked) return {};

  const Time start = std::max(packet.time - packet.lasted, stretch.counted_before);
  Packet late = packet;
  late.traffic = !is_timed || packet.time < open_from_ ? *booked : Traffic();
  if (!is_timed) {
    late.time = Packet::kUntimed;
    on_late(late);
  } else if (start < earliest) {
    NoteGap({.range = {.from = earliest, .to = std::max(earliest, packet.time) + Duration(1)},
             .reason = Shortfall::kMoved});
    moved_from_ =
        moved_from_.Hull({.from = start, .to = std::min(earliest, packet.time + Duration(1))});
    late.time = start;
    if (start < open_from_) on_late(late);
  }
  return *booked;
}

void TickBatcher::NoteMoved(const Packet& late) {
  NoteGap(
      {.range = {.from = open_from_, .to = open_from_ + Duration(1)}, .reason = Shortfall::kMoved});
  moved_from_ = moved_from_.Hull({.from = late.time - late.lasted, .to = late.time + Duration(1)});
}

void TickBatcher::NoteGap(Gap gap) {
  if (!gap.range.empty()) gaps_.Add(gap.InWholeTicks(options_.resolution));
}

// Or the oldest open one, if that is later.
void TickBatcher::SelectTickAt(Time time) {
  const Time start = Floor(std::max(time, open_from_), options_.resolution);
  // A tick is most likely the size of the one before it.
  const bool follows =
      current_ != nullptr && start == current_range_.to && start + options_.resolution > clock_;
  const auto [tick, added] =
      open_.try_emplace(start, follows ? current_->size() * 9 / 8 : 0, spare_);
  if (added) open_sightings_ += kSightingsPerEmptyTick;
  current_ = &tick->second;
  current_range_ = {.from = start, .to = start + options_.resolution};
}

inline void TickBatcher::AddToCurrentTick(const Packet& packet, OpenTick::Key key) {
  if (!current_->AddToSighting(packet, key)) AddSighting(packet, key);
}

void TickBatcher::AddSighting(const Packet& packet, OpenTick::Key key) {
  const size_t max_sightings = options_.memory_bytes / OpenTick::kBytesPerSighting;
  while (open_sightings_ >= max_sightings && open_.begin()->first < current_range_.from) {
    ++sealed_early_;
    SealBefore(open_.begin()->first + options_.resolution);
  }
  if (open_sightings_ < max_sightings) {
    ++open_sightings_;
    current_->AddSighting(packet, key);
    unshown_from_ = std::min(unshown_from_, current_range_.from);
    return;
  }
  SealBefore(current_range_.from);  // Keeps all that the sink gets in time order.
  if (shed_ && shed_->size() == kShedBatch) FlushShed();
  if (!shed_) shed_.emplace(0, spare_);
  shed_start_ = current_range_.from;
  if (!shed_->AddToSighting(packet, key)) shed_->AddSighting(packet, key);
}

void TickBatcher::ShowOpenTicksToTracker() {
  // The tracker may have seen a sighting a whole tick ago. If that is long, it would take the time
  // since for a silence.
  if (options_.resolution > std::chrono::seconds(1)) {
    for (auto& [start, tick] : open_) tick.Refresh(tracker_);
  }
  const Time from = std::exchange(unshown_from_, Time::max());
  for (auto tick = open_.lower_bound(from); tick != open_.end(); ++tick)
    tick->second.ShowTo(tracker_);
}

void TickBatcher::SweepTracker() {
  // Traffic from the oldest open tick on may still come, so that is how far time has surely gone.
  tracker_.SweepIfDue(open_from_, [&](ConnectionTable::IdVisitor visit) {
    for (const auto& [start, tick] : open_) tick.ForEachConnection(visit);
  });
}

void TickBatcher::StartOver() {
  *this = TickBatcher(options_, std::move(sink_));
  sink_({.start = kEarliestTime, .kind = SealedTick::Kind::kStartOver});
}

void TickBatcher::Resume(Time clock) {
  if (clock <= clock_) return;
  if (clock_ != Time::min()) SealBefore(Floor(clock, options_.resolution));
  clock_ = clock;
  open_from_ = Floor(clock, options_.resolution);
  next_seal_ = open_from_ + options_.resolution + options_.lateness;
}

void TickBatcher::FollowWallClock(Time now) {
  const Time before = std::exchange(last_wall_clock_, now);
  if (now >= clock_) {
    AdvanceClock(now);
  } else if (clock_ - now > kLongestSlew) {
    Flush();
    clock_ = open_from_ = next_seal_ = Time::min();
    tracker_.ForgetConnections();
    sink_({.start = Floor(now - options_.lateness, options_.resolution),
           .kind = SealedTick::Kind::kRewind});
    AdvanceClock(now);
  } else if (before != Time::min() && now > before) {
    AdvanceClock(clock_ + ((now - before) / 2));
  }
}

void TickBatcher::Flush() {
  if (clock_ != Time::min()) {
    SealBefore(Floor(clock_, options_.resolution) + options_.resolution);
  } else if (!gaps_.empty()) {
    Emit({.start = gaps_.list().front().range.from});
  }
}

std::optional<Time> TickBatcher::clock() const {
  return clock_ == Time::min() ? std::nullopt : std::optional(clock_);
}

size_t TickBatcher::MemoryBytes() const {
  size_t bytes = (shed_ ? shed_->MemoryBytes() : 0) + spare_.MemoryBytes();
  for (const auto& [start, tick] : open_) bytes += tick.MemoryBytes();
  return bytes;
}

void TickBatcher::AdvanceClock(Time now) {
  clock_ = std::max(clock_, now);
  SealBefore(Floor(clock_ - options_.lateness, options_.resolution));
}

void TickBatcher::SealBefore(Time limit) {
  if (limit <= open_from_) return;
  FlushShed();
  if (current_range_.from < limit) {
    current_ = nullptr;
    current_range_ = kNoTime;
  }
  open_from_ = limit;
  next_seal_ = limit + options_.resolution + options_.lateness;

  if (!open_.empty() && open_.begin()->first < limit) ShowOpenTicksToTracker();
  Time announced = Time::min();
  while (!open_.empty() && open_.begin()->first < limit) {
    announced = open_.begin()->first;
    open_sightings_ -= open_.begin()->second.size() + kSightingsPerEmptyTick;
    SealedTick tick{.start = announced,
                    .records = std::move(open_.begin()->second).Seal(tracker_, hasher_, spare_)};
    open_.erase(open_.begin());
    Emit(std::move(tick));
  }
  SweepTracker();
  // However many ticks went by without traffic, the last one says it all.
  const Time newest = limit - options_.resolution;
  if (announced < newest) Emit({.start = newest});
}

void TickBatcher::FlushShed() {
  if (!shed_) return;
  ShowOpenTicksToTracker();
  shed_->ShowTo(tracker_);
  sink_({.start = shed_start_,
         .kind = SealedTick::Kind::kShed,
         .records = std::move(*shed_).Seal(tracker_, hasher_, spare_)});
  shed_.reset();
  SweepTracker();
}

void TickBatcher::Emit(SealedTick tick) {
  NoteGap({.range = std::exchange(moved_from_, kNoTime), .reason = Shortfall::kMoved});
  tick.gaps = std::exchange(gaps_, {});
  tick.bookmarks = keeper_.Seal(tick.start);
  sink_(std::move(tick));
}

}  // namespace hostgraph
