#pragma once

#include <optional>
#include <string_view>

#include "core/model/result.h"
#include "core/model/time.h"

// Values as people and spreadsheets write them. What could mean two things is refused.
namespace hostgraph {

// `decimal_comma` says that a comma may be the decimal mark, as in files split by semicolons.
Result<uint64_t> ParseCellCount(std::string_view text, bool decimal_comma);

struct CellTime {
  Time time;
  bool lacks_zone = false;  // It was read as UTC.
};

Result<CellTime> ParseCellTime(std::string_view text);

// A number or a name. Nothing for another name, such as that of an application.
std::optional<uint8_t> ParseCellProtocol(std::string_view text);

}  // namespace hostgraph
