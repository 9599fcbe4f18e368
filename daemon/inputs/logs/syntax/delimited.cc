#include "daemon/inputs/logs/syntax/delimited.h"

#include <algorithm>

#include "core/model/text.h"

namespace hostgraph {
namespace {

// Spreadsheets pad with no-break spaces too.
std::string_view TrimCell(std::string_view cell) {
  const auto is_plain = [](char letter) { return letter > ' ' && letter < '\x7f'; };
  if (cell.empty() || (is_plain(cell.front()) && is_plain(cell.back()))) return cell;
  constexpr std::string_view kNoBreakSpace = "\xc2\xa0";
  for (cell = Trim(cell); cell.starts_with(kNoBreakSpace);) cell = Trim(cell.substr(2));
  while (cell.ends_with(kNoBreakSpace)) cell = Trim(cell.substr(0, cell.size() - 2));
  return cell;
}

}  // namespace

bool DelimitedLine::Split(std::string_view line, char delimiter) {
  const auto is_padding = [&](char letter) {
    return letter == ' ' || (letter == '\t' && delimiter != '\t');
  };
  const char other_delimiter = delimiter == ' ' ? '\t' : delimiter;
  cells_.clear();
  unquoted_.clear();
  unquoted_.reserve(line.size());  // So that it never moves under the cells.
  for (std::string_view rest = line; !rest.empty();) {
    while (!rest.empty() && is_padding(rest.front())) rest.remove_prefix(1);
    const bool is_quoted = rest.starts_with('"');
    const size_t start = unquoted_.size();
    if (is_quoted && !TakeQuoted(rest)) return false;
    size_t end = 0;
    while (end < rest.size() && rest[end] != delimiter && rest[end] != other_delimiter) ++end;
    if (is_quoted) unquoted_ += rest.substr(0, end);
    cells_.push_back(
        TrimCell(is_quoted ? std::string_view(unquoted_).substr(start) : rest.substr(0, end)));
    rest.remove_prefix(std::min(end + 1, rest.size()));
  }
  while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
  return true;
}

bool DelimitedLine::TakeQuoted(std::string_view& rest) {
  while (true) {
    const size_t close = rest.find('"', 1);
    if (close == std::string_view::npos) return false;
    unquoted_ += rest.substr(1, close - 1);
    rest.remove_prefix(close + 1);
    if (!rest.starts_with('"')) return true;
    unquoted_ += '"';
  }
}

}  // namespace hostgraph
