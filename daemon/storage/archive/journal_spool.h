#pragma once

#include <functional>
#include <map>
#include <memory>

#include "daemon/storage/archive/spool.h"
#include "daemon/storage/history/journal.h"

namespace hostgraph {

// Reads what the archive lacks from the history's journal, and keeps nothing on disk itself: after
// a restart, the archive says how far it has come.
//
// A generation of the journal only grows, and is in time order. Each row is the whole sum that its
// generation has for its key, so sending it again, or with more in it, counts nothing twice.
class JournalSpool final : public Spool {
 public:
  explicit JournalSpool(JournalExchange& journal)
      : journal_(journal), at_start_(journal.Open()->catalog()) {}

  std::optional<Batch> Take(size_t wanted_rows, MarkFinder find_mark) override;
  void NoteBatchSent() override;
  void NoteProgress(std::optional<Time> sent_until, bool is_failing) override;
  Figures Count() const override;
  bool SurvivesRestart() const override { return true; }

 private:
  struct Generation {
    TimeRange range = kNoTime;
    uint64_t records = 0;
  };

  using Generations = std::map<uint64_t, Generation>;

  // All before this has been taken.
  struct Position {
    uint64_t generation = 0;
    uint64_t records = 0;  // Of that generation.
    Time last_tick = Time::min();
    uint64_t records_of_last_tick = 0;
    uint64_t passed = 0;  // All records before it, counted as the catalog counts those that expire.
  };

  // What Count needs on any thread.
  struct Tally {
    std::optional<uint64_t> passed;  // As in position_.
    uint64_t taken = 0;              // Of those, in the batch that is being sent.
    uint64_t lost = 0;
    Figures last_counted;
  };

  static Generations GenerationsOf(const Catalog& catalog);
  static Position Load(const JournalSnapshot& journal, const Generations::value_type& generation,
                       Position from, Batch& batch);
  Position Resume(std::optional<Mark> mark) const;

  JournalExchange& journal_;
  Catalog at_start_;
  std::optional<Position> position_;
  std::optional<Time> taken_until_;
  GapList told_gaps_;
  mutable Guarded<Tally> tally_;
};

}  // namespace hostgraph
