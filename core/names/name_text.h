#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "core/names/name_sink.h"

namespace hostgraph {

inline constexpr size_t kMaxNameTextBytes = 255;

// A name as it is kept and shown. It loses a final dot. Whatever a terminal or a spreadsheet would
// act on, and whatever is invisible or no UTF-8, is written as \xNN. Nothing if it is empty, too
// long, or spelt like an address.
std::optional<std::string> SafeName(std::string_view sent);

// "00:1b:63:84:45:e6"
std::string FormatMac(const MacAddress& mac);

}  // namespace hostgraph
