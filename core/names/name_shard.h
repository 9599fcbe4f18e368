#pragma once

#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cstddef>
#include <cstdint>
#include <list>
#include <optional>
#include <string_view>
#include <vector>

#include "core/names/host_notes.h"
#include "core/names/name_counters.h"

namespace hostgraph {

// The notes of some hosts, within a limit of memory. The host that was heard of longest ago goes
// first, but a flood of outside hosts does not push out local ones, nor those the ones with leases.
class NameShard {
 public:
  void set_memory_limit(size_t bytes) { memory_limit_ = bytes; }

  void Add(Note note, bool is_local, bool is_stored);
  void NoteLeftOut(const Note& note);

  void Fetch(Address host, NoteSource::NoteVisitor visit) const;
  void FindHosts(std::string_view part, NoteSource::HostVisitor visit) const;

  // It rises with each Add.
  uint64_t version() const { return version_; }
  void CopyChangesAfter(uint64_t version, bool with_stored, std::vector<Note>& changes) const;

  // When the newest note was last heard that this host, or else any, may have lost.
  std::optional<Time> LostUntil(std::optional<Address> host) const;

  void AddTo(NameCounters& counters) const;
  size_t MemoryBytes() const;

 private:
  enum class Standing : uint8_t { kOutside, kLocal, kLeased };

  struct Entry {
    Address host;
    HostNotes notes{};
    Standing standing = Standing::kOutside;
    uint64_t version = 0;
    size_t bytes = 0;
    std::optional<Time> lost_until{};
  };

  // The hosts of one standing, by version.
  struct Queue {
    std::list<Entry> entries;
    size_t bytes = 0;
  };

  Queue& QueueOf(Standing standing) { return queues_.at(static_cast<size_t>(standing)); }
  void EvictHost();

  size_t memory_limit_ = 0;
  std::array<Queue, 3> queues_;
  boost::unordered_flat_map<Address, std::list<Entry>::iterator> index_;
  uint64_t version_ = 0;
  std::optional<Time> hosts_lost_until_;
  std::optional<Time> any_lost_until_;
  NameCounters counters_;
};

}  // namespace hostgraph
