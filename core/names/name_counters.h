#pragma once

#include <cstdint>

#include "core/model/source_report.h"
#include "core/names/belief.h"

namespace hostgraph {

// What became of the claims of names and MAC addresses.
struct NameCounters {
  uint64_t hosts = 0;  // In memory now, as are their notes.
  uint64_t notes = 0;
  uint64_t believed = 0;
  CountsBy<NameRefusal> refused{};
  uint64_t evicted_for_memory = 0;
  uint64_t evicted_for_host_limit = 0;
};

}  // namespace hostgraph
