#pragma once

#include <memory>
#include <vector>

#include "daemon/storage/history/journal.h"
#include "daemon/storage/sums/stored_sum.h"

namespace hostgraph {

// The journal at one moment, with those of the stored sums that agree with it. Its streams throw
// DamagedSum. Thread-safe.
class SummedJournal final : public RecordSource {
 public:
  SummedJournal(std::shared_ptr<const JournalSnapshot> journal, const StoredSums& sums);

  Coverage Cover(TimeRange asked) const override { return journal_->Cover(asked); }
  size_t RecordsAtMost(TimeRange range) const override { return journal_->RecordsAtMost(range); }
  std::vector<TimeRange> Slices(TimeRange range) const override { return journal_->Slices(range); }
  void Fetch(const Selection& selection, TimeRange range, Budget& budget,
             Visitor visit) const override {
    journal_->Fetch(selection, range, budget, visit);
  }
  std::vector<RangePart> Divide(TimeRange range, std::span<const SumKind> kinds) const override;
  std::unique_ptr<PairStream> OpenPairs(const RangePart& part, Budget& budget) const override;

  const Catalog& catalog() const { return journal_->catalog(); }

 private:
  void AppendParts(TimeRange range, std::span<const SumKind> kinds,
                   std::vector<RangePart>& parts) const;

  std::shared_ptr<const JournalSnapshot> journal_;
  TimeRange held_;
  StoredSums sums_;
};

}  // namespace hostgraph
