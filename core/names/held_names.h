#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/names/note.h"

namespace hostgraph {

struct HeldName {
  std::string name;
  NameSource source = NameSource::kInventory;
  std::optional<Time> first_seen{};  // Nothing for the inventory.
  std::optional<Time> last_seen{};
  // The address had another holder by the end of the range.
  bool is_of_other_holder = false;
};

// Both of these go by the notes of one host.

// The names that it had in `range`, best first: those of its last holder, then by source, then the
// one that was heard last. A name holds on until its source gives another. Those that were first
// heard after the range count only if there are no others, and the holder is the same.
std::vector<HeldName> NamesHeldIn(TimeRange range, std::span<const Note> notes);

// That of its last holder in `range`.
std::optional<std::string> MacHeldIn(TimeRange range, std::span<const Note> notes);

}  // namespace hostgraph
