#pragma once

#include <absl/functional/function_ref.h>

#include <functional>
#include <map>
#include <optional>
#include <span>

#include "core/graph/bookmark_keeper.h"
#include "core/graph/open_tick.h"
#include "core/model/packet.h"
#include "core/model/sealed_tick.h"

namespace hostgraph {

// Sums packets by tick, and seals each tick once the clock is `lateness` past its end. The
// connection tracker then turns the tick's sightings into records. No packet is dropped: one whose
// tick is sealed is booked on the oldest open tick, and both ticks are marked as gaps.
//
// When the open ticks reach their memory, older ones are sealed early. If that is not enough, new
// sightings are shed, and those that exist keep counting. Not thread-safe.
class TickBatcher {
 public:
  struct Options {
    Duration resolution = std::chrono::seconds(1);
    Duration lateness = std::chrono::seconds(2);
    size_t memory_bytes = SIZE_MAX;
    uint64_t seed = 0;
    ConnectionTracker::Options tracking{};
  };

  using Sink = std::function<void(SealedTick)>;
  // Also gets the start of a flow that began before the oldest open tick, without traffic.
  using LateVisitor = absl::FunctionRef<void(const Packet&)>;

  // A wall clock that is set back further than this starts time afresh.
  static constexpr Duration kLongestSlew = std::chrono::hours(1);

  TickBatcher(const Options& options, Sink sink);

  // Packets move the clock forward. The first one ever is not Packet::kUntimed.
  void Add(std::span<const Packet> packets, LateVisitor on_late);

  // Books a row of a followed log, less what `file` has as counted, and returns that traffic.
  // Nothing, if it has to wait for room. Rows leave it to FollowWallClock to seal ticks, unless
  // memory is short, so those of several logs keep their times until that is called.
  std::optional<Traffic> AddRow(FileMark& file, const LogRow& row, Time now, LateVisitor on_late);

  // After true, AddRow takes a row of that many packets.
  bool MakeRoomForRow(size_t packets);

  // The next tick that is sealed takes them along.
  Bookmarks& EditBookmarks() { return keeper_.Edit(); }

  // The gap grows to whole ticks, and travels with the next tick that is sealed.
  void NoteGap(Gap gap);

  // Goes on from an earlier run, whose last tick is open again and whose earlier ones are not.
  void Resume(Time clock);

  // Forgets all traffic and the clock, and tells the sink to do the same.
  void StartOver();

  // Ages an idle link. While the wall clock is behind, because it was set back, this clock goes on
  // at half speed so that ticks still seal.
  void FollowWallClock(Time now);

  // Seals every open tick.
  void Flush();

  std::optional<Time> clock() const;
  uint64_t sealed_early() const { return sealed_early_; }
  const ConnectionTracker& tracker() const { return tracker_; }
  // Without the tracker's.
  size_t MemoryBytes() const;

 private:
  void AddBatch(std::span<const Packet> packets, LateVisitor on_late);
  bool AdvanceWithinCurrentTick(std::span<const Packet> packets);
  void Book(const Packet& packet, OpenTick::Key key, LateVisitor on_late);
  void Spread(const Packet& flow, LateVisitor on_late);
  Traffic BookOnTerms(Packet packet, Stretch& stretch, Time now, LateVisitor on_late);
  void NoteMoved(const Packet& late);
  void SelectTickAt(Time time);
  void AddToCurrentTick(const Packet& packet, OpenTick::Key key);
  void AddSighting(const Packet& packet, OpenTick::Key key);
  void ShowOpenTicksToTracker();
  void SweepTracker();
  void AdvanceClock(Time now);
  void SealBefore(Time limit);
  void FlushShed();
  void Emit(SealedTick tick);

  Options options_;
  Sink sink_;
  Hasher hasher_;
  ConnectionTracker tracker_;
  BookmarkKeeper keeper_;

  Time clock_ = Time::min();
  Time last_wall_clock_ = Time::min();
  Time open_from_ = Time::min();  // The start of the oldest tick that takes traffic.
  Time next_seal_ = Time::min();  // The clock at which that tick ends its wait.

  std::map<Time, OpenTick> open_;
  OpenTick* current_ = nullptr;  // Where the last packet went, and the next most likely goes.
  TimeRange current_range_ = kNoTime;
  OpenTick::Storage spare_;
  size_t open_sightings_ = 0;
  Time unshown_from_ =
      Time::max();  // The oldest tick with a sighting that the tracker has not seen.
  std::optional<OpenTick> shed_;
  Time shed_start_;
  uint64_t sealed_early_ = 0;
  GapList gaps_;                    // Not yet handed to the sink.
  TimeRange moved_from_ = kNoTime;  // The own times of what came late since the last seal.
};

}  // namespace hostgraph
