#pragma once

#include <algorithm>

#include "core/model/traffic.h"

namespace hostgraph {

// What `total` has beyond `counted`, in each counter.
inline Traffic Excess(Traffic total, Traffic counted) {
  return {.bytes = total.bytes - std::min(total.bytes, counted.bytes),
          .packets = total.packets - std::min(total.packets, counted.packets)};
}

// Raises `counted` to `total`, and returns the difference. Neither counter ever falls.
inline Traffic TakeGrowth(Traffic total, Traffic& counted) {
  const Traffic growth = Excess(total, counted);
  counted += growth;
  return growth;
}

}  // namespace hostgraph
