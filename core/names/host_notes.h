#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/names/note.h"

namespace hostgraph {

// The notes of one host, within a limit for each kind.
class HostNotes {
 public:
  static constexpr size_t kMaxNotesOfKind = 32;

  struct Kept {
    Note note;
    uint64_t version = 0;    // Its table's, when it last changed.
    bool is_stored = false;  // It came from the history, and has not changed since.
  };

  // Lengthens a note that says the same, if it can. Returns the one that had to make room, if any.
  std::optional<Note> Add(Kept added);

  std::span<const Kept> all() const { return notes_; }
  bool Has(NoteKind kind) const;
  size_t MemoryBytes() const;

 private:
  std::span<Kept> OfKind(NoteKind kind);
  bool Lengthen(const Kept& added);
  std::optional<Note> MakeRoom(NoteKind kind);

  std::vector<Kept> notes_;  // By kind, and then by start.
};

}  // namespace hostgraph
