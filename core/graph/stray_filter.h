#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/model/packet.h"

namespace hostgraph {

// Keeps bad time stamps in a file from moving the clock: their packets become Packet::kUntimed.
// These are not believed:
// - a single packet that is over an hour ahead of both its neighbours;
// - any that leap from the past into the future;
// - up to eight in a row that leap far ahead of those before them, if the file then ends or goes
// back.
class StrayFilter {
 public:
  static constexpr Duration kLeadOfOne = std::chrono::hours(1);
  // Clocks and time zones are seldom further off.
  static constexpr Duration kLeadOfFuture = std::chrono::days(1);
  static constexpr size_t kMaxInARow = 8;
  // Fewer say too little about the pace of a file.
  static constexpr uint64_t kMinPacketsBefore = 8;

  struct Options {
    Time wall_clock = kLatestTime;
    // A leap is far if it is longer than this, and than the file so far or a year.
    Duration far_leap = std::chrono::days(7);
    // For packets that were sorted, and so have lost their neighbours: later ones are strays.
    Time believed_until = Time::max();
    // Where a history ends. A file of a few packets that are a year beyond it has only strays.
    std::optional<Time> stored_clock{};
  };

  // What has passed so far.
  struct Stamps {
    // So many are no accident: the file mixes the packets of two clocks.
    bool HasTooManyStrays() const { return strays > kMaxInARow && strays > believed / 20; }

    uint64_t believed = 0;
    Time earliest = Time::max();
    Time latest = Time::min();
    Duration disorder{};  // The furthest that a packet was behind one that came before it.
    uint64_t strays = 0;
    Time first_stray{};
  };

  explicit StrayFilter(const Options& options) : options_(options) {}

  // Until `at_end`, it may hold the last few packets back for the next call. Without a stored
  // clock, the first packet that it ever lets through has a time.
  void Filter(std::vector<Packet>& packets, bool at_end);

  const Stamps& stamps() const { return stamps_; }

 private:
  // Believes packets up to the first that leaps ahead, and returns how many.
  size_t BelieveSteadyOnes(std::span<const Packet> packets);

  // How many of the first packets are strays. Nothing, if only further packets can tell.
  std::optional<size_t> CountStrays(std::span<const Packet> packets, bool at_end) const;
  bool IsFarAhead(Time time) const;

  Options options_;
  std::vector<Packet> held_;
  Time previous_ = Time::min();
  Stamps stamps_;
};

}  // namespace hostgraph
