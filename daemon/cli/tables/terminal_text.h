#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace hostgraph::cli {

// Writes as \uXXXX each character beyond ASCII's controls that could command a terminal or reorder
// its line. JSON stays the same JSON.
std::string EscapeInvisible(std::string_view text);

// Text from the traffic or a file, made safe to print on one line.
std::string SafeText(std::string_view text);

// In columns of a terminal, where some characters take two.
size_t WidthOf(std::string_view text);

// At most `width` columns, with an ellipsis where something was cut off.
std::string KeepStart(std::string_view text, size_t width);
std::string KeepEnd(std::string_view text, size_t width);

}  // namespace hostgraph::cli
