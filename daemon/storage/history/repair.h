#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/model/gaps.h"
#include "core/model/result.h"

namespace hostgraph {

struct RepairReport {
  uint64_t records = 0;
  uint64_t pairs = 0;
  TimeRange held = kNoTime;
  GapList gaps{};  // Those that the repair has added.
  bool may_lack_contacts = false;
  std::vector<std::string> damaged_files{};
};

// Writes all that can be read of the history in `source` to the new or empty folder `target`, and
// marks the time of the rest as gaps. It changes nothing in `source`.
Result<RepairReport> RepairHistory(const std::string& source, const std::string& target);

}  // namespace hostgraph
