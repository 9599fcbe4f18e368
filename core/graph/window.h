#pragma once

#include <absl/functional/function_ref.h>

#include <optional>
#include <span>
#include <vector>

#include "core/graph/coverage.h"
#include "core/graph/edge_changes.h"
#include "core/graph/host_table.h"
#include "core/model/sealed_tick.h"
#include "core/structures/cuckoo_graph/cuckoo_graph.h"
#include "core/structures/dolha/dolha.h"

namespace hostgraph {

class SideThread;

// The exact graph of the newest ticks. Dolha holds every record in time order; a CuckooGraph for
// each direction holds every host's peers. Const methods may run side by side.
class Window {
 public:
  // Its weights are the ids of Dolha's edges, which have the totals. It so changes only when an
  // edge appears or leaves.
  using Adjacency = CuckooGraph<uint32_t>;

  // Records that left, or never came in, for another reason than their age.
  struct Losses {
    uint64_t evicted = 0;  // To make room for newer ones.
    uint64_t shed = 0;     // No room was to be had.
    uint64_t rewound = 0;  // The clock was set back past them.
  };

  // Without a `length`, nothing ages out.
  Window(Duration resolution, std::optional<Duration> length, uint64_t seed);

  // The window stays within `memory_bytes`: the oldest ticks leave first, and what still does not
  // fit of this one is shed. Edges that appear or leave are added to `changes`, if it is given.
  // A `helper` takes a share of the work when many edges are new.
  void Apply(const SealedTick& tick, size_t memory_bytes, EdgeChanges* changes = nullptr,
             SideThread* helper = nullptr);

  // `asked` starts and ends on ticks.
  Coverage Cover(TimeRange asked) const { return loss_log_.Cover(asked, held_); }

  Duration resolution() const { return resolution_; }
  const HostTable& hosts() const { return hosts_; }
  // Its marked edges are those with connected traffic.
  const Dolha& records() const { return records_; }
  const Adjacency& peers(Direction direction) const { return peers_[direction]; }
  bool HasLetGo(TimeRange range) const { return loss_log_.HasLetGo(range); }
  LossLog& loss_log() { return loss_log_; }
  const Losses& losses() const { return losses_; }
  size_t MemoryBytes() const;

 private:
  TimeRange RangeOf(Time tick) const { return {.from = tick, .to = tick + resolution_}; }

  void Slide(Time newest);
  void Rewind(Time start);
  void Admit(const SealedTick& tick, size_t memory_bytes);
  void NoteShed(Time tick, size_t records);
  bool HasRoomFor(size_t records, size_t memory_bytes) const;
  size_t RemoveOldestTick();
  void NoteRemoved(const Dolha::Removed& removed);
  void UnindexGone();
  void ForgetLoneHosts(std::span<const Adjacency::Update> gone);
  void InBothDirections(size_t edges, absl::FunctionRef<void(Direction)> work);
  void Insert(Time tick, std::span<const TickRecord> batch);
  void IndexAppeared();
  void IndexAppeared(Direction direction);

  Duration resolution_;
  std::optional<Duration> length_;
  HostTable hosts_;
  Dolha records_;
  PerDirection<Adjacency> peers_;
  TimeRange held_ = kNoTime;
  LossLog loss_log_;
  Losses losses_;
  EdgeChanges* changes_ = nullptr;       // During Apply.
  SideThread* helper_ = nullptr;         // Likewise.
  std::vector<uint32_t> appeared_;       // Edges that are not yet in peers_.
  std::vector<Adjacency::Update> gone_;  // Edges that are still in peers_.
};

inline Time TickOf(const Dolha::Record& record) { return Time(Duration(record.time)); }

}  // namespace hostgraph
