#include "core/names/name_table.h"

#include <algorithm>
#include <utility>

namespace hostgraph {
namespace {

constexpr size_t kShardBytes = size_t{512} << 10;
constexpr size_t kUsualBytesPerNote = 256;

}  // namespace

NameTable::NameTable(size_t memory_bytes, std::span<const Network> networks)
    : expected_capacity_(memory_bytes / kUsualBytesPerNote),
      shards_(std::max<size_t>(memory_bytes / kShardBytes, 1)) {
  SetNetworks(networks);
  for (Guarded<NameShard>& guarded : shards_)
    guarded.With([&](NameShard& shard) { shard.set_memory_limit(memory_bytes / shards_.size()); });
}

void NameTable::SetNetworks(std::span<const Network> networks) {
  auto belief = std::make_shared<const Belief>(networks);
  judge_.With([&](Judge& judge) { judge.belief.swap(belief); });
}

void NameTable::Add(const NameClaim& claim) {
  const std::shared_ptr<const Belief> current = belief();
  Take(current->Judge(claim), *current);
}

void NameTable::Add(const MacClaim& claim) {
  const std::shared_ptr<const Belief> current = belief();
  Take(current->Judge(claim), *current);
}

void NameTable::NoteUnfinished() { Take(tl::unexpected(NameRefusal::kUnfinished), *belief()); }

void NameTable::Restore(Note note) { Keep(std::move(note), *belief(), /*is_stored=*/true); }

void NameTable::NoteLeftOut(const Note& note) {
  shards_[ShardOf(note.host)].With([&](NameShard& shard) { shard.NoteLeftOut(note); });
}

void NameTable::Fetch(std::span<const Address> hosts, NoteVisitor visit) const {
  for (const Address host : hosts)
    shards_[ShardOf(host)].With([&](const NameShard& shard) { shard.Fetch(host, visit); });
}

void NameTable::FindHosts(std::string_view part, Budget& budget, HostVisitor visit) const {
  std::vector<Address> found;
  for (const Guarded<NameShard>& guarded : shards_) {
    found.clear();
    guarded.With([&](const NameShard& shard) {
      shard.FindHosts(part, [&](Address host) { found.push_back(host); });
    });
    for (const Address host : found) {
      if (!budget.Spend()) return;
      visit(host);
    }
  }
}

bool NameTable::MayHaveLost(std::optional<Address> host, TimeRange range) const {
  const auto has_lost = [&](const Guarded<NameShard>& guarded) {
    const auto until = guarded.With([&](const NameShard& shard) { return shard.LostUntil(host); });
    return until && *until + Note::kLongestPause >= range.from;
  };
  return host ? has_lost(shards_[ShardOf(*host)]) : std::ranges::any_of(shards_, has_lost);
}

void NameTable::TakeChanges(ChangeMark& mark, size_t portion,
                            absl::FunctionRef<void(std::span<Note>)> take) const {
  mark.versions.resize(shards_.size());
  std::vector<uint64_t> versions = mark.versions;
  std::vector<Note> changes;
  for (size_t index = 0; index < shards_.size(); ++index) {
    shards_[index].With([&](const NameShard& shard) {
      shard.CopyChangesAfter(versions[index], mark.with_stored, changes);
      versions[index] = shard.version();
    });
    if (changes.size() < portion && index + 1 < shards_.size()) continue;
    if (!changes.empty()) take(changes);
    changes.clear();
    mark.versions = versions;
  }
}

NameCounters NameTable::counters() const {
  NameCounters counters = judge_.Get().counters;
  for (const Guarded<NameShard>& guarded : shards_)
    guarded.With([&](const NameShard& shard) { shard.AddTo(counters); });
  return counters;
}

size_t NameTable::MemoryBytes() const {
  size_t bytes = 0;
  for (const Guarded<NameShard>& guarded : shards_)
    bytes += guarded.With([](const NameShard& shard) { return shard.MemoryBytes(); });
  return bytes;
}

std::shared_ptr<const Belief> NameTable::belief() const {
  return judge_.With([](const Judge& judge) { return judge.belief; });
}

void NameTable::Take(Belief::Verdict verdict, const Belief& belief) {
  judge_.With([&](Judge& judge) {
    ++(verdict ? judge.counters.believed : judge.counters.refused[verdict.error()]);
  });
  if (verdict) Keep(*std::move(verdict), belief, /*is_stored=*/false);
}

void NameTable::Keep(Note note, const Belief& belief, bool is_stored) {
  const Address host = note.host;
  shards_[ShardOf(host)].With(
      [&](NameShard& shard) { shard.Add(std::move(note), belief.IsLocal(host), is_stored); });
}

}  // namespace hostgraph
