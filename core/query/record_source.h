#pragma once

#include <absl/functional/function_ref.h>

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "core/graph/coverage.h"
#include "core/model/sealed_tick.h"
#include "core/query/budget.h"

namespace hostgraph {

struct TimedRecord {
  Time tick;
  TickRecord record;
};

// A store outside memory cannot be read or written. The message is for the user.
struct StorageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// What a store may have summed beforehand.
enum class SumKind : uint8_t {
  kDay,      // Each pair's traffic in a day.
  kHour,     // The same in an hour.
  kMinutes,  // All hosts' traffic together, in each minute of an hour. Its pairs mean nothing.
};

// The time that one sum is of. It is aligned to the Unix epoch, and has the ticks that start in it.
constexpr Duration PeriodOf(SumKind kind) {
  return kind == SumKind::kDay ? std::chrono::hours(24) : std::chrono::hours(1);
}

// The sums that know hosts, the longer first.
inline constexpr std::array kSumsOfPairs{SumKind::kDay, SumKind::kHour};

// A part of a range that is read in one way.
struct RangePart {
  TimeRange range;
  std::optional<SumKind> sum{};  // Without one, its records are read.
  size_t steps = 0;              // What reading its pairs spends of a budget.
};

inline size_t StepsOf(std::span<const RangePart> parts) {
  size_t steps = 0;
  for (const RangePart& part : parts) steps += part.steps;
  return steps;
}

class PairStream;

// Records that have to be fetched, as they were at one moment. Methods throw StorageError.
class RecordSource {
 public:
  // All edges; or those of some hosts in one direction; or one host's with one peer.
  struct Selection {
    bool Has(Address src, Address dst) const {
      const bool out = direction == Direction::kOut;
      return hosts.empty() || (std::ranges::binary_search(hosts, out ? src : dst) &&
                               (!peer || *peer == (out ? dst : src)));
    }

    std::span<const Address> hosts{};  // Sorted.
    Direction direction = Direction::kOut;
    std::optional<Address> peer{};
  };

  using Visitor = absl::FunctionRef<void(const TimedRecord&)>;

  RecordSource() = default;
  RecordSource(const RecordSource&) = delete;
  RecordSource& operator=(const RecordSource&) = delete;
  virtual ~RecordSource() = default;

  virtual Coverage Cover(TimeRange asked) const = 0;
  virtual size_t RecordsAtMost(TimeRange range) const = 0;

  // Cuts `range` into rising parts, each with few enough records to be sorted in memory.
  virtual std::vector<TimeRange> Slices(TimeRange range) const = 0;

  // In no particular order. Ends early once the budget is spent.
  virtual void Fetch(const Selection& selection, TimeRange range, Budget& budget,
                     Visitor visit) const = 0;

  // Rising parts with all traffic of `range`. Each of `kinds` gets what those before it leave.
  virtual std::vector<RangePart> Divide(TimeRange range, std::span<const SumKind> kinds) const = 0;

  // The stream must not outlive the source or the budget.
  virtual std::unique_ptr<PairStream> OpenPairs(const RangePart& part, Budget& budget) const = 0;
};

}  // namespace hostgraph
