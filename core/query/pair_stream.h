#pragma once

#include <algorithm>
#include <compare>
#include <memory>
#include <memory_resource>
#include <span>
#include <vector>

#include "core/model/address.h"
#include "core/model/service.h"
#include "core/model/time.h"
#include "core/model/traffic.h"

namespace hostgraph {

// Two hosts, whichever of them sent. Traffic sorted by these brings an edge together with its
// reverse, and so gives edges and conversations alike.
struct SortedPair {
  static SortedPair Of(Address a, Address b) {
    return {.low = std::min(a, b), .high = std::max(a, b)};
  }
  friend auto operator<=>(const SortedPair&, const SortedPair&) = default;

  Address source(Direction direction) const { return direction == Direction::kOut ? low : high; }

  Address low;
  Address high;
};

// A pair's traffic with one label, in one direction.
struct LabelSum {
  static LabelSum OfTick(Time tick, Label label, Direction direction, Activity traffic) {
    return {.label = label,
            .direction = direction,
            .traffic = traffic,
            .span = {.from = tick, .to = tick + Duration(1)}};
  }

  // Keeps each service's sums together.
  uint32_t key() const { return (label.bits() << 1) | static_cast<uint32_t>(direction); }

  void Add(const LabelSum& other) {
    traffic += other.traffic;
    span = {.from = std::min(span.from, other.span.from), .to = std::max(span.to, other.span.to)};
  }

  Label label;
  Direction direction = Direction::kOut;  // As the lower host sees it. To itself is out.
  Activity traffic;
  TimeRange span;  // It ends just after the start of the last tick.
};

// Gathers one pair's sums.
class LabelSums {
 public:
  explicit LabelSums(std::pmr::memory_resource* memory) : sums_(memory) {}

  void Add(const LabelSum& sum) {
    for (LabelSum& known : std::span(sums_).first(std::min(sums_.size(), kMostSearched))) {
      if (known.key() != sum.key()) continue;
      known.Add(sum);
      return;
    }
    sums_.push_back(sum);
    if (sums_.size() >= next_joining_) JoinEquals();
  }

  // Each key once, rising. Valid until the next change.
  std::span<const LabelSum> Finish();

  bool empty() const { return sums_.empty(); }
  void Clear() { sums_.clear(); }

 private:
  // Most pairs have a few labels, but a port scan has thousands.
  static constexpr size_t kMostSearched = 8;

  void JoinEquals();

  std::pmr::vector<LabelSum> sums_;
  size_t next_joining_ = 1024;
};

// Traffic, pair by pair in rising order. It ends early once its budget is spent.
class PairStream {
 public:
  PairStream() = default;
  PairStream(const PairStream&) = delete;
  PairStream& operator=(const PairStream&) = delete;
  virtual ~PairStream() = default;

  bool done() const { return done_; }
  const SortedPair& pair() const { return pair_; }

  // Adds the pair's sums, if it has any, and goes on to the next pair.
  virtual void Take(LabelSums& sums) = 0;

 protected:
  void MoveTo(const SortedPair& pair) { pair_ = pair; }
  void End() { done_ = true; }

 private:
  SortedPair pair_;
  bool done_ = false;
};

using PairStreams = std::vector<std::unique_ptr<PairStream>>;

}  // namespace hostgraph
