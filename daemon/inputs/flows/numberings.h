#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/time.h"

namespace hostgraph {

// Finds lost exports by the sequence numbers that come from one socket. A jump in them is not yet
// a loss: the datagrams between may be on their way, or the socket may relay several numberings.
// So it keeps runs of numbers, and a gap before a run counts once the run below has stayed silent.
class Numberings {
 public:
  static constexpr size_t kMaxRuns = 32;
  static constexpr Duration kWaitForStragglers = std::chrono::seconds(1);
  static constexpr Duration kWaitForOtherNumbering = std::chrono::minutes(1);

  struct Datagram {
    uint32_t sequence = 0;
    std::optional<uint32_t> units{};  // How far it moves the number, if that is known.
    std::optional<uint32_t> uptime{};
    Time received{};
  };

  struct Loss {
    uint64_t units = 0;
    Time first_sent = Time::max();  // At the earliest.
    Time last_sent = Time::min();
  };

  // `counts_records` and not datagrams.
  explicit Numberings(bool counts_records = false)
      : units_per_datagram_(counts_records ? kUsualRecords : 1) {}

  // Returns a loss only if it had to be settled early, to make room.
  Loss Add(const Datagram& datagram);

  // Returns the losses that are certain by `now`.
  Loss Settle(Time now);

  bool has_open_gaps() const;
  size_t MemoryBytes() const { return runs_.capacity() * sizeof(Run); }

 private:
  static constexpr uint32_t kUsualRecords = 30;

  struct Run {
    Datagram first;
    Datagram last;
    uint32_t since_newest_run = 0;  // Its datagrams since another run began.
    bool may_follow_gap = false;
  };
  using Runs = std::vector<Run>;  // The one that was heard last is at the end.

  bool Extend(const Datagram& datagram);
  void Begin(const Datagram& datagram);
  void CloseFilledGaps();
  Runs::iterator RunBelow(const Datagram& datagram);
  bool IsNear(uint32_t units) const;

  // False if it is too early to tell.
  bool SettleGapBefore(Runs::iterator run, Time now, Loss& loss);
  void Join(Runs::iterator below, Runs::iterator run);

  Runs runs_;
  uint32_t units_per_datagram_;
  bool has_several_ = false;
};

}  // namespace hostgraph
