#include "daemon/inputs/logs/syntax/key_values.h"

#include <algorithm>

namespace hostgraph {
namespace {

// Consumes `text` up to the first of `stops`.
std::string_view TakeUntil(std::string_view& text, std::string_view stops) {
  const std::string_view taken = text.substr(0, text.find_first_of(stops));
  text.remove_prefix(taken.size());
  return taken;
}

std::string_view TakeValue(std::string_view& text) {
  if (!text.starts_with('"')) return TakeUntil(text, " ,\"");
  // A CSV file doubles the quotes.
  if (text.size() > 2 && text[1] == '"' && text.find_first_of(" ,\"", 2) != 2)
    text.remove_prefix(1);
  size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  const std::string_view value = text.substr(1, end - 1);
  text.remove_prefix(std::min(end + 1, text.size()));
  return value;
}

}  // namespace

void AddKeyValues(std::string_view text, Cells& cells) {
  while (!text.empty()) {
    const std::string_view key = TakeUntil(text, " ,=");
    const bool has_value = text.starts_with('=');
    if (!text.empty()) text.remove_prefix(1);
    if (!key.empty()) cells.Add(CellName().Then(key), has_value ? TakeValue(text) : "");
  }
}

}  // namespace hostgraph
