#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "core/model/address.h"

// Hosts that an edge list brought by name. A name stands for an address in an unassigned block,
// made from its hash, so it is the same in every process and nothing else has to know of names. The
// way back is a table that the whole process shares and that only grows. Thread-safe.
namespace hostgraph::host_names {

inline constexpr size_t kMaxNameBytes = 255;

// An address, or else a name, which is remembered.
Result<Address> Learn(std::string_view text);

// An address, or a name of any host once some name has been learned.
Result<Address> Parse(std::string_view text);

// Only a name that has been learned.
std::optional<Address> Find(std::string_view name);

std::optional<std::string> NameOf(Address address);

void SetMemoryLimit(size_t bytes);
size_t MemoryBytes();

}  // namespace hostgraph::host_names
