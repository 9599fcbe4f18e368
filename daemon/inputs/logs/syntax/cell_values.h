#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/model/result.h"

// Values as people and spreadsheets write them. What could mean two things is refused.
namespace hostgraph {

// `decimal_comma` says that a comma may be the decimal mark, as in files split by semicolons.
Result<uint64_t> ParseCellCount(std::string_view text, bool decimal_comma);

// Writes out "1.25e+02" as "125". Nothing, for what has no exponent. Where the exponent would have
// to add zeros, a spreadsheet has most likely rounded the real digits away.
std::optional<Result<std::string>> WithoutExponent(std::string_view text);

// A number or a name. Nothing for another name, such as that of an application.
std::optional<uint8_t> ParseCellProtocol(std::string_view text);

// From letters such as "SA" or "...AP.SF". Others are ignored.
uint8_t ParseTcpFlagLetters(std::string_view text);

// "0x0012" or "1b".
std::optional<uint16_t> ParseCellHex(std::string_view text);

}  // namespace hostgraph
