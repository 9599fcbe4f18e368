#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/names/belief.h"
#include "core/names/name_counters.h"
#include "core/names/name_shard.h"
#include "core/sync/guarded.h"

namespace hostgraph {

// What traffic has said about hosts and is believed, within a limit of memory. Each of its small
// shards has its own lock, so that no search holds up a source for long. Thread-safe.
class NameTable final : public NameSink, public NoteSource {
 public:
  // How far one reader has followed the table's changes.
  struct ChangeMark {
    bool with_stored = false;          // It also wants what was restored from the history.
    std::vector<uint64_t> versions{};  // By shard.
  };

  NameTable(size_t memory_bytes, std::span<const Network> networks);

  void SetNetworks(std::span<const Network> networks);

  void Add(const NameClaim& claim) override;
  void Add(const MacClaim& claim) override;
  void NoteUnfinished() override;

  bool IsLocal(Address host) const { return belief()->IsLocal(host); }

  // Takes a note that an earlier run has believed.
  void Restore(Note note);
  // For one that is not restored, because no more than about ExpectedCapacity would fit.
  void NoteLeftOut(const Note& note);
  size_t ExpectedCapacity() const { return expected_capacity_; }

  void Fetch(std::span<const Address> hosts, NoteVisitor visit) const override;
  void FindHosts(std::string_view part, Budget& budget, HostVisitor visit) const override;

  // Whether a name that this host, or else any, had in `range` may have made room for others.
  bool MayHaveLost(std::optional<Address> host, TimeRange range) const;

  // Hands the notes that are new or longer since `mark` to `take`, in portions of about `portion`,
  // and without a lock. The mark moves past a portion unless `take` throws.
  void TakeChanges(ChangeMark& mark, size_t portion,
                   absl::FunctionRef<void(std::span<Note>)> take) const;

  NameCounters counters() const;
  size_t MemoryBytes() const;

 private:
  struct Judge {
    std::shared_ptr<const Belief> belief;
    NameCounters counters{};
  };

  size_t ShardOf(Address host) const { return hash_value(host) % shards_.size(); }
  std::shared_ptr<const Belief> belief() const;
  void Take(Belief::Verdict verdict, const Belief& belief);
  void Keep(Note note, const Belief& belief, bool is_stored);

  size_t expected_capacity_;
  Guarded<Judge> judge_;
  std::vector<Guarded<NameShard>> shards_;
};

}  // namespace hostgraph
