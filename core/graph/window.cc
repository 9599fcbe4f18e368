#include "core/graph/window.h"

#include <array>
#include <boost/container/static_vector.hpp>

#include "core/structures/batches.h"
#include "core/structures/side_thread.h"

namespace hostgraph {
namespace {

static_assert(Label::kBits <= Dolha::kLabelBits, "a record would lose part of its label");

// Memory is checked once for this many records.
constexpr size_t kAdmitBatch = 1024;

// Edges that appear or leave wait for their turn in the CuckooGraphs, up to this many.
constexpr size_t kIndexBatch = 8192;

Window::Adjacency::Update Orient(HostId src, HostId dst, Direction direction, uint32_t edge = 0) {
  const bool out = direction == Direction::kOut;
  return {.u = out ? src : dst, .v = out ? dst : src, .weight = edge};
}

}  // namespace

Window::Window(Duration resolution, std::optional<Duration> length, uint64_t seed)
    : resolution_(resolution),
      length_(length),
      hosts_(seed),
      records_(seed + 1, 0, {.mask = Label::kConnectedMask, .bits = Label::kConnectedBits}),
      peers_{.out = Adjacency(Hasher::Scramble(seed + 2)),
             .in = Adjacency(Hasher::Scramble(seed + 3))} {}

void Window::Apply(const SealedTick& tick, size_t memory_bytes, EdgeChanges* changes,
                   SideThread* helper) {
  helper_ = helper;
  changes_ = changes;
  loss_log_.NoteGaps(tick.gaps);
  switch (tick.kind) {
    case SealedTick::Kind::kWhole:
      if (held_.empty() && tick.records.empty()) break;
      Slide(tick.start);
      Admit(tick, memory_bytes);
      break;
    case SealedTick::Kind::kShed:
      NoteShed(tick.start, tick.records.size());
      break;
    case SealedTick::Kind::kStartOver:
    case SealedTick::Kind::kRewind:
      Rewind(tick.start);
      break;
  }
}

size_t Window::MemoryBytes() const {
  return hosts_.MemoryBytes() + records_.MemoryBytes() + peers_.out.MemoryBytes() +
         peers_.in.MemoryBytes();
}

void Window::Slide(Time newest) {
  held_ = held_.Hull(RangeOf(newest));
  if (!length_) return;
  const Time start = Floor(newest - *length_, resolution_) + resolution_;
  held_.from = std::max(held_.from, start);
  loss_log_.AgeOut(start);
  while (records_.size() > 0 && TickOf(records_.oldest()) < start) {
    loss_log_.NoteExpired(RangeOf(TickOf(records_.oldest())));
    RemoveOldestTick();
  }
}

void Window::Rewind(Time start) {
  while (records_.size() > 0 && TickOf(records_.newest()) >= start) {
    NoteRemoved(records_.PopNewest());
    ++losses_.rewound;
  }
  UnindexGone();
  held_.to = start;
  loss_log_.Rewind(start);
}

void Window::Admit(const SealedTick& tick, size_t memory_bytes) {
  std::span<const TickRecord> rest = tick.records;
  while (!rest.empty()) {
    const auto batch = rest.first(std::min(kAdmitBatch, rest.size()));
    if (HasRoomFor(batch.size(), memory_bytes)) {
      ForEachBatchAhead(batch, kPrefetchBatch, [&](auto part) { Insert(tick.start, part); });
      rest = rest.subspan(batch.size());
      if (rest.empty() || appeared_.size() >= kIndexBatch) IndexAppeared();
    } else if (!appeared_.empty()) {
      IndexAppeared();
    } else if (records_.size() > 0 && TickOf(records_.oldest()) < tick.start) {
      const TimeRange evicted = RangeOf(TickOf(records_.oldest()));
      loss_log_.NoteShed(evicted);
      held_.from = evicted.to;
      losses_.evicted += RemoveOldestTick();
    } else {
      NoteShed(tick.start, rest.size());
      return;
    }
  }
}

void Window::NoteShed(Time tick, size_t records) {
  loss_log_.NoteShed(RangeOf(tick));
  losses_.shed += records;
}

bool Window::HasRoomFor(size_t records, size_t memory_bytes) const {
  const size_t hosts = 2 * records;
  const size_t edges = appeared_.size() + records;
  const size_t growth = hosts_.GrowthBytes(hosts) +
                        records_.GrowthBytes(records, hosts_.size() + hosts) +
                        peers_.out.GrowthBytes(edges) + peers_.in.GrowthBytes(edges);
  return MemoryBytes() + growth <= memory_bytes && records_.size() + records <= Dolha::kMaxRecords;
}

size_t Window::RemoveOldestTick() {
  const size_t count = records_.CountBefore(records_.oldest().time + 1);
  for (size_t done = 0; done < count; ++done) {
    if (done % kPrefetchBatch == 0) records_.PrefetchOldest(std::min(kPrefetchBatch, count - done));
    NoteRemoved(records_.PopOldest());
  }
  UnindexGone();
  return count;
}

void Window::NoteRemoved(const Dolha::Removed& removed) {
  if (!removed.was_last_of_edge) return;
  gone_.push_back({.u = removed.update.src, .v = removed.update.dst});
  if (gone_.size() == kIndexBatch) UnindexGone();
}

void Window::UnindexGone() {
  InBothDirections(gone_.size(), [&](Direction direction) {
    ForEachBatch(std::span(gone_), kPrefetchBatch, [&](std::span<const Adjacency::Update> batch) {
      std::array<Adjacency::Update, kPrefetchBatch> storage;
      const std::span pairs(storage.data(), batch.size());
      for (size_t i = 0; i < batch.size(); ++i)
        pairs[i] = Orient(batch[i].u, batch[i].v, direction);
      peers_[direction].PrefetchFor(pairs);
      for (const auto& pair : pairs) peers_[direction].Erase(pair.u, pair.v);
    });
  });
  ForEachBatch(std::span(gone_), kPrefetchBatch, [&](auto batch) { ForgetLoneHosts(batch); });
  gone_.clear();
  records_.TruncateVertices(hosts_.id_limit());
}

void Window::ForgetLoneHosts(std::span<const Adjacency::Update> gone) {
  boost::container::static_vector<HostId, 2 * kPrefetchBatch> lone;
  for (const Adjacency::Update& edge : gone) {
    if (changes_ != nullptr) changes_->Add({.src = edge.u, .dst = edge.v, .appeared = false});
    for (const HostId host : {edge.u, edge.v}) {
      if (records_.HasVertex(host) || !hosts_.Has(host)) continue;
      lone.push_back(host);
      hosts_.PrefetchAddressOf(host);
    }
  }
  for (const HostId host : lone) hosts_.PrefetchSlotOf(host);
  for (const HostId host : lone) {
    if (hosts_.Has(host)) hosts_.Remove(host);
  }
}

void Window::InBothDirections(size_t edges, absl::FunctionRef<void(Direction)> work) {
  const auto out = [&] { work(Direction::kOut); };
  const auto in = [&] { work(Direction::kIn); };
  if (helper_ != nullptr && edges >= SideThread::kWorthSharing) {
    helper_->Share(out, in);
  } else {
    out();
    in();
  }
}

// Each pass prefetches what a later one reads.
void Window::Insert(Time tick, std::span<const TickRecord> batch) {
  std::array<std::array<uint32_t, 2>, kPrefetchBatch> hashes{};
  for (size_t i = 0; i < batch.size(); ++i) {
    hashes[i] = {hosts_.Hash(batch[i].src), hosts_.Hash(batch[i].dst)};
    for (const uint32_t hash : hashes[i]) hosts_.PrefetchSlot(hash);
  }
  for (size_t i = 0; i < batch.size(); ++i) {
    for (const uint32_t hash : hashes[i]) hosts_.PrefetchAddress(hash);
  }
  std::array<Dolha::Update, kPrefetchBatch> storage;
  const std::span updates(storage.data(), batch.size());
  for (size_t i = 0; i < batch.size(); ++i) {
    updates[i] = {.src = hosts_.FindOrAdd(batch[i].src, hashes[i][0]),
                  .dst = hosts_.FindOrAdd(batch[i].dst, hashes[i][1]),
                  .label = batch[i].label.bits(),
                  .weight = batch[i].traffic};
  }
  records_.Append(tick.time_since_epoch().count(), updates, &appeared_);
}

void Window::IndexAppeared(Direction direction) {
  // Most new edges are a host's only one, and need no lookup.
  std::vector<Adjacency::Update> first;
  std::vector<Adjacency::Update> further;
  for (const uint32_t id : appeared_) {
    const auto pair = Orient(records_.edge(id).src, records_.edge(id).dst, direction, id);
    (records_.vertex(pair.u)[direction].degree == 1 ? first : further).push_back(pair);
  }
  Adjacency& peers = peers_[direction];
  ForEachBatch(std::span(first), kPrefetchBatch, [&](auto part) { peers.AddFirstEdges(part); });
  ForEachBatch(std::span(further), kPrefetchBatch, [&](auto part) { peers.AddAbsent(part); });
}

void Window::IndexAppeared() {
  InBothDirections(appeared_.size(), [&](Direction direction) { IndexAppeared(direction); });
  if (changes_ != nullptr) {
    for (const uint32_t id : appeared_) {
      const Dolha::Edge& edge = records_.edge(id);
      changes_->Add({.src = edge.src,
                     .dst = edge.dst,
                     .appeared = true,
                     .src_address = hosts_[edge.src],
                     .dst_address = hosts_[edge.dst]});
    }
  }
  appeared_.clear();
}

}  // namespace hostgraph
