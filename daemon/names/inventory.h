#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "config/settings.h"
#include "core/model/address.h"
#include "core/model/result.h"

namespace hostgraph {

// The operator's own names for hosts.
class Inventory {
 public:
  static constexpr size_t kMaxFileBytes = MiB(16);

  struct Entry {
    Address host;
    std::string name;
  };

  // A file in the form of /etc/hosts, or a table. The error names the file and the line.
  static Result<Inventory> Load(const std::string& path, size_t memory_bytes);

  // In the order of the file.
  std::span<const Entry> EntriesOf(Address host) const;
  std::span<const Entry> entries() const { return entries_; }

  size_t MemoryBytes() const { return memory_bytes_; }

 private:
  std::vector<Entry> entries_;  // By host.
  size_t memory_bytes_ = 0;
};

}  // namespace hostgraph
