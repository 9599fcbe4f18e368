#pragma once

#include <array>
#include <chrono>
#include <cstdint>

#include "core/model/packet.h"

namespace hostgraph {

// What several observers report of one direction between two ports. As much counts as the one that
// saw most has reported, so it does not matter how each cuts the flow into records, nor whose come
// first. A report of a time at which no other saw the flow counts in full.
class FlowCopies {
 public:
  // For clocks that differ.
  static constexpr Duration kSlack = std::chrono::seconds(5);

  enum class Finding : uint8_t {
    kNew,      // All or part of its traffic.
    kCopy,     // Nothing of it is left.
    kRefusal,  // A copy, of which is left only that the flow was denied.
  };

  // Takes note of a flow, a row or a share of one, and cuts it down to what is new.
  Finding Add(Packet& report);

 private:
  struct Observer {
    Traffic total{};
    Time until{};
    uint16_t id = 0;       // Zero if the slot is free.
    bool goes_on = false;  // More shares of its last row will come.
  };

  Observer& Enrol(uint16_t id);
  bool IsSeenByOthers(const Packet& report) const;
  void ReduceToRefusal(Packet& copy) const;

  std::array<Observer, 3> observers_{};
  Traffic counted_{};
  Time from_ = Time::max();
  // Of the last report that counted.
  Time counted_at_{};
  Claims::Evidence evidence_ = Claims::Evidence::kFlow;
  bool is_refused_ = false;
};

}  // namespace hostgraph
