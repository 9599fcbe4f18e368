#include "daemon/storage/sums/summed_journal.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "daemon/storage/sums/sum_file.h"

namespace hostgraph {

SummedJournal::SummedJournal(std::shared_ptr<const JournalSnapshot> journal, const StoredSums& sums)
    : journal_(std::move(journal)), held_(catalog().Held()) {
  if (sums.empty()) return;
  for (const auto& [key, state] : SurveyPeriods(catalog())) {
    const auto stored = sums.find(key);
    if (stored == sums.end()) continue;
    const StoredSum& sum = *stored->second;
    if (sum.fingerprint() == state.fingerprint && sum.bytes() > 0 && !sum.is_damaged())
      sums_.insert(sums_.end(), *stored);
  }
}

std::vector<RangePart> SummedJournal::Divide(TimeRange range,
                                             std::span<const SumKind> kinds) const {
  std::vector<RangePart> parts;
  AppendParts(range.Intersect(held_), kinds, parts);
  return parts;
}

std::unique_ptr<PairStream> SummedJournal::OpenPairs(const RangePart& part, Budget& budget) const {
  if (!part.sum) return journal_->OpenPairs(part, budget);
  const SumKey key{.kind = *part.sum, .start = Floor(part.range.from, PeriodOf(*part.sum))};
  return OpenSumFile(sums_.at(key), catalog().resolution, budget);
}

void SummedJournal::AppendParts(TimeRange range, std::span<const SumKind> kinds,
                                std::vector<RangePart>& parts) const {
  if (range.empty()) return;
  if (kinds.empty()) {
    std::ranges::copy(journal_->Divide(range, {}), std::back_inserter(parts));
    return;
  }
  const SumKind kind = kinds.front();
  const auto end = sums_.lower_bound({.kind = kind, .start = range.to});
  for (auto next = sums_.lower_bound({.kind = kind, .start = Floor(range.from, PeriodOf(kind))});
       next != end; ++next) {
    const auto& [key, sum] = *next;
    const TimeRange summed = key.period().Intersect(held_);
    if (!range.Covers(summed)) continue;
    AppendParts({.from = range.from, .to = summed.from}, kinds.subspan(1), parts);
    parts.push_back({.range = summed, .sum = kind, .steps = sum->bytes() / kBytesPerStep});
    range.from = summed.to;
  }
  AppendParts(range, kinds.subspan(1), parts);
}

}  // namespace hostgraph
