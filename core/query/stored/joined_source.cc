#include "core/query/stored/joined_source.h"

#include <algorithm>
#include <utility>

#include "core/query/pair_stream.h"
#include "core/query/window_view.h"

namespace hostgraph {
namespace {

SortedPair PairOf(const TimedRecord& timed) {
  return SortedPair::Of(timed.record.src, timed.record.dst);
}

class CopiedPairs final : public PairStream {
 public:
  CopiedPairs(std::span<const TimedRecord> records, TimeRange range)
      : rest_(records), range_(range) {
    FindPair();
  }

  void Take(LabelSums& sums) override {
    for (; !rest_.empty() && PairOf(rest_.front()) == pair(); rest_ = rest_.subspan(1)) {
      const auto& [tick, record] = rest_.front();
      const Direction direction = record.src <= record.dst ? Direction::kOut : Direction::kIn;
      if (range_.Contains(tick))
        sums.Add(LabelSum::OfTick(tick, record.label, direction, record.traffic));
    }
    FindPair();
  }

 private:
  void FindPair() {
    if (rest_.empty()) {
      End();
    } else {
      MoveTo(PairOf(rest_.front()));
    }
  }

  std::span<const TimedRecord> rest_;
  TimeRange range_;
};

}  // namespace

JoinedSource::JoinedSource(std::shared_ptr<const RecordSource> store, Time saved_until,
                           const Window& window, TimeRange wanted, Budget& budget)
    : store_(std::move(store)),
      unsaved_{.from = saved_until, .to = std::max(saved_until, window.Cover({}).range.to)},
      records_(budget.memory()) {
  const TimeRange copied = wanted.Intersect({.from = saved_until});
  if (copied.empty()) return;
  in_window_ = window.Cover(copied);
  WindowView view(window, budget);
  records_.reserve(view.RecordsAtMost(copied));
  view.ForEachRecord({}, {.range = copied}, Order::kAny, [&](const Record& record) {
    records_.push_back({.tick = record.tick,
                        .record = {.src = view.AddressOf(record.src),
                                   .dst = view.AddressOf(record.dst),
                                   .label = record.label,
                                   .traffic = record.traffic}});
    return true;
  });
  std::ranges::sort(records_, {}, PairOf);
  if (budget.shortfall()) in_window_.shortfall = budget.shortfall();
}

Coverage JoinedSource::Cover(TimeRange asked) const {
  Coverage coverage;
  const auto add = [&](const Coverage& part) {
    coverage.range = coverage.range.Hull(part.range.Intersect(asked));
    if (!coverage.shortfall) coverage.shortfall = part.shortfall;
  };
  if (!Before(asked).empty()) add(store_->Cover(Before(asked)));
  if (asked.to > unsaved_.from) add(in_window_);
  if (!After(asked).empty()) add(store_->Cover(After(asked)));
  return coverage;
}

size_t JoinedSource::RecordsAtMost(TimeRange range) const {
  return store_->RecordsAtMost(range) + (range.Overlaps(unsaved_) ? records_.size() : 0);
}

std::vector<TimeRange> JoinedSource::Slices(TimeRange range) const {
  std::vector<TimeRange> slices = store_->Slices(Before(range));
  if (range.Overlaps(unsaved_)) slices.push_back(range.Intersect(unsaved_));
  std::ranges::copy(store_->Slices(After(range)), std::back_inserter(slices));
  return slices;
}

void JoinedSource::Fetch(const Selection& selection, TimeRange range, Budget& budget,
                         Visitor visit) const {
  store_->Fetch(selection, Before(range), budget, visit);
  store_->Fetch(selection, After(range), budget, visit);
  if (!range.Overlaps(unsaved_)) return;
  for (const TimedRecord& timed : records_) {
    if (!budget.Spend()) return;
    if (range.Contains(timed.tick) && selection.Has(timed.record.src, timed.record.dst))
      visit(timed);
  }
}

std::vector<RangePart> JoinedSource::Divide(TimeRange range, std::span<const SumKind> kinds) const {
  std::vector<RangePart> parts = store_->Divide(Before(range), kinds);
  if (range.Overlaps(unsaved_)) parts.push_back({.range = range.Intersect(unsaved_)});
  std::ranges::copy(store_->Divide(After(range), kinds), std::back_inserter(parts));
  return parts;
}

std::unique_ptr<PairStream> JoinedSource::OpenPairs(const RangePart& part, Budget& budget) const {
  if (!part.range.Overlaps(unsaved_)) return store_->OpenPairs(part, budget);
  return std::make_unique<CopiedPairs>(records_, part.range);
}

}  // namespace hostgraph
