#pragma once

#include <cstdint>
#include <optional>

#include "daemon/inputs/flows/doubts.h"
#include "daemon/inputs/flows/template.h"

namespace hostgraph {

// A sampling rate as one record gives it.
struct StatedRate {
  static constexpr double kUnreadable = 0;

  double one_in = kUnreadable;
  std::optional<Doubt> doubt{};  // About the order of its bytes.
};

// Where a rate was found. RouterOS 6, which reverses the bytes of field 34, sends no options.
enum class RateOrigin : uint8_t { kOptions, kFlow, kFlowOfRouterOs };

// Whether a flow record has the rate, its algorithm and a NAT address, as RouterOS's for IPv4 do.
bool LooksLikeRouterOs(const Fields& fields);

// Reads any form of RFC 3954, 5476 and 7014. Nothing if the record does not speak of sampling.
std::optional<StatedRate> ReadStatedRate(const Fields& fields, RateOrigin origin);

}  // namespace hostgraph
