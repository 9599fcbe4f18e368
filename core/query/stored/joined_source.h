#pragma once

#include <memory>
#include <vector>

#include "core/graph/window.h"
#include "core/query/record_source.h"

namespace hostgraph {

// A store, with the ticks that it has yet to save copied from the window.
class JoinedSource final : public RecordSource {
 public:
  // The store has every tick before `saved_until`, and of that tick perhaps a part. Only ticks in
  // `wanted` are copied. Afterwards it needs neither the window nor the budget.
  JoinedSource(std::shared_ptr<const RecordSource> store, Time saved_until, const Window& window,
               TimeRange wanted, Budget& budget);

  Coverage Cover(TimeRange asked) const override;
  size_t RecordsAtMost(TimeRange range) const override;
  std::vector<TimeRange> Slices(TimeRange range) const override;
  void Fetch(const Selection& selection, TimeRange range, Budget& budget,
             Visitor visit) const override;
  std::vector<RangePart> Divide(TimeRange range, std::span<const SumKind> kinds) const override;
  std::unique_ptr<PairStream> OpenPairs(const RangePart& part, Budget& budget) const override;

 private:
  // The store's parts of a range. It has later ticks than the window if the clock was set back.
  TimeRange Before(TimeRange range) const { return range.Intersect({.to = unsaved_.from}); }
  TimeRange After(TimeRange range) const { return range.Intersect({.from = unsaved_.to}); }

  std::shared_ptr<const RecordSource> store_;
  TimeRange unsaved_;
  Coverage in_window_;                     // Of what is wanted from `saved_until` on.
  std::pmr::vector<TimedRecord> records_;  // By their sorted pairs.
};

}  // namespace hostgraph
