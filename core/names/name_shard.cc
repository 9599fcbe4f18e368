#include "core/names/name_shard.h"

#include <algorithm>
#include <ranges>
#include <utility>

namespace hostgraph {
namespace {

// The links of its list, and its slot in an index that has just grown.
constexpr size_t kBytesAroundEntry = 96;

void Raise(std::optional<Time>& latest, std::optional<Time> time) {
  latest = std::max(latest, time);
}

}  // namespace

void NameShard::Add(Note note, bool is_local, bool is_stored) {
  const auto [slot, is_new] = index_.try_emplace(note.host);
  if (is_new) {
    std::list<Entry>& entries = QueueOf(Standing::kOutside).entries;
    // It may have been here before.
    slot->second =
        entries.insert(entries.end(), {.host = note.host, .lost_until = hosts_lost_until_});
  }
  Entry& entry = *slot->second;
  entry.version = ++version_;
  counters_.notes -= entry.notes.all().size();
  if (const auto evicted =
          entry.notes.Add({.note = std::move(note), .version = version_, .is_stored = is_stored})) {
    ++counters_.evicted_for_host_limit;
    Raise(entry.lost_until, evicted->last);
    Raise(any_lost_until_, evicted->last);
  }
  counters_.notes += entry.notes.all().size();

  Queue& old_queue = QueueOf(entry.standing);
  old_queue.bytes -= entry.bytes;
  entry.standing = is_local ? Standing::kLocal : Standing::kOutside;
  if (is_local && entry.notes.Has(NoteKind::kDhcp)) entry.standing = Standing::kLeased;
  entry.bytes = sizeof(Entry) + kBytesAroundEntry + entry.notes.MemoryBytes();
  Queue& queue = QueueOf(entry.standing);
  queue.bytes += entry.bytes;
  queue.entries.splice(queue.entries.end(), old_queue.entries, slot->second);
  while (MemoryBytes() > memory_limit_) EvictHost();
}

void NameShard::NoteLeftOut(const Note& note) {
  ++counters_.evicted_for_memory;
  if (const auto found = index_.find(note.host); found != index_.end())
    Raise(found->second->lost_until, note.last);
  Raise(hosts_lost_until_, note.last);
  Raise(any_lost_until_, note.last);
}

void NameShard::Fetch(Address host, NoteSource::NoteVisitor visit) const {
  const auto found = index_.find(host);
  if (found == index_.end()) return;
  for (const HostNotes::Kept& kept : found->second->notes.all()) visit(kept.note);
}

void NameShard::FindHosts(std::string_view part, NoteSource::HostVisitor visit) const {
  const auto matches = [&](const HostNotes::Kept& kept) {
    return kept.note.kind != NoteKind::kMac && kept.note.text.find(part) != std::string::npos;
  };
  for (const auto& [host, entry] : index_) {
    if (std::ranges::any_of(entry->notes.all(), matches)) visit(host);
  }
}

void NameShard::CopyChangesAfter(uint64_t version, bool with_stored,
                                 std::vector<Note>& changes) const {
  for (const Queue& queue : queues_) {
    for (const Entry& entry : std::views::reverse(queue.entries)) {
      if (entry.version <= version) break;
      for (const HostNotes::Kept& kept : entry.notes.all()) {
        if (kept.version > version && (with_stored || !kept.is_stored))
          changes.push_back(kept.note);
      }
    }
  }
}

std::optional<Time> NameShard::LostUntil(std::optional<Address> host) const {
  if (!host) return any_lost_until_;
  const auto found = index_.find(*host);
  return found == index_.end() ? hosts_lost_until_ : found->second->lost_until;
}

void NameShard::AddTo(NameCounters& counters) const {
  counters.hosts += index_.size();
  counters.notes += counters_.notes;
  counters.evicted_for_memory += counters_.evicted_for_memory;
  counters.evicted_for_host_limit += counters_.evicted_for_host_limit;
}

size_t NameShard::MemoryBytes() const {
  size_t bytes = 0;
  for (const Queue& queue : queues_) bytes += queue.bytes;
  return bytes;
}

// Each standing may keep an eighth, so that none is shut out by those above it.
void NameShard::EvictHost() {
  Queue& queue = *std::ranges::find_if(
      queues_, [&](const Queue& candidate) { return candidate.bytes > memory_limit_ / 8; });
  const Entry& entry = queue.entries.front();
  for (const HostNotes::Kept& kept : entry.notes.all()) Raise(hosts_lost_until_, kept.note.last);
  Raise(any_lost_until_, hosts_lost_until_);
  counters_.notes -= entry.notes.all().size();
  counters_.evicted_for_memory += entry.notes.all().size();
  queue.bytes -= entry.bytes;
  index_.erase(entry.host);
  queue.entries.pop_front();
}

}  // namespace hostgraph
