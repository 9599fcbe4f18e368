#include "exporters/files/csv.h"

namespace hostgraph {

std::string CsvCell(std::string_view text) {
  constexpr std::string_view kFormulaStarts = "=+-@' \t\r";
  const bool is_guarded = !text.empty() && kFormulaStarts.find(text[0]) != std::string_view::npos;
  // Some spreadsheets split at semicolons.
  const bool is_quoted = text.find_first_of(",;\"\t\r\n") != std::string_view::npos;
  std::string cell = is_quoted ? "\"" : "";
  if (is_guarded) cell += '\'';
  for (const char character : text) {
    cell += character;
    if (character == '"') cell += '"';
  }
  return is_quoted ? cell + '"' : cell;
}

}  // namespace hostgraph
