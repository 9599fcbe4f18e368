#pragma once

#include <string>
#include <string_view>

namespace hostgraph {

// Text as one cell of RFC 4180. Where a spreadsheet would take it for a formula, it gets an
// apostrophe in front; so does text that starts with one, so that taking it off again is safe.
std::string CsvCell(std::string_view text);

}  // namespace hostgraph
