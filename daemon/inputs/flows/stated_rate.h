#pragma once

#include <optional>

#include "daemon/inputs/flows/template.h"

namespace hostgraph {

// A sampling rate as one record gives it.
struct StatedRate {
  static constexpr double kUnreadable = 0;

  double one_in = kUnreadable;
  bool was_reversed = false;  // Its bytes were.
};

// Reads any form of RFC 3954, 5476 and 7014. Nothing if the record does not speak of sampling.
// `may_be_router_os` is for a flow record of NetFlow v9.
std::optional<StatedRate> ReadStatedRate(const Fields& fields, bool may_be_router_os);

}  // namespace hostgraph
