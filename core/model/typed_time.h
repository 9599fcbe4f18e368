#pragma once

#include <optional>
#include <string_view>

#include "core/model/result.h"
#include "core/model/time.h"

namespace hostgraph {

// A time as a person gives it in a question: what ParseTime takes, a length before the clock
// (-15m), a date, a date with a time of day, or a time of day on the clock's day. Seconds may be
// left out, and without a zone it is in UTC.
Result<Time> ParseTypedTime(std::string_view text, std::optional<Time> clock);

}  // namespace hostgraph
