#include "daemon/cli/client/text_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/json/serialize.hpp>

#include "core/model/text.h"
#include "exporters/files/csv.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

json::value ValueOf(const json::value& row, const TextTable::Column& column) {
  json::error_code error;
  const json::value* value = row.find_pointer(column.pointer, error);
  return value == nullptr ? json::value() : *value;
}

std::string TextOf(const json::value& value) {
  if (value.is_null()) return "";
  return value.is_string() ? Printable(value.get_string()) : json::serialize(value);
}

std::string HumanCell(const json::value& value, TextTable::Kind kind) {
  if (value.is_null()) return "-";
  if (kind == TextTable::Kind::kText || !value.is_number()) return TextOf(value);
  const auto number = value.to_number<uint64_t>();
  return kind == TextTable::Kind::kBytes ? HumanBytes(number) : HumanCount(number);
}

// The width on a terminal, where some characters take two columns. fmt knows these widths but does
// not expose them, so this measures how much padding it adds.
size_t WidthOf(const std::string& text) {
  const size_t wider = text.size() + 1;
  return wider - (fmt::formatted_size("{:{}}", text, wider) - text.size());
}

}  // namespace

std::string TextTable::Aligned(bool bold_headings) const {
  if (rows.empty()) return "";
  std::vector<std::string> lines(rows.size() + 1);
  for (const Column& column : columns) {
    std::vector<std::string> cells{column.heading};
    for (const json::value& row : rows)
      cells.push_back(HumanCell(ValueOf(row, column), column.kind));
    const size_t width = WidthOf(std::ranges::max(cells, {}, WidthOf));
    for (size_t line = 0; line < lines.size(); ++line) {
      lines[line] += column.kind == Kind::kText ? fmt::format("{:<{}}  ", cells[line], width)
                                                : fmt::format("{:>{}}  ", cells[line], width);
    }
  }
  for (std::string& line : lines) line.erase(line.find_last_not_of(' ') + 1);
  if (bold_headings) lines[0] = fmt::format("\x1b[1m{}\x1b[0m", lines[0]);
  return fmt::format("{}\n", fmt::join(lines, "\n"));
}

std::string TextTable::Csv() const {
  if (columns.empty()) return "";
  std::string text;
  const auto add_line = [&](auto cell_of) {
    for (const Column& column : columns) text += CsvCell(cell_of(column)) + ',';
    text.back() = '\n';
  };
  add_line([](const Column& column) { return column.heading; });
  for (const json::value& row : rows) {
    add_line([&](const Column& column) { return TextOf(ValueOf(row, column)); });
  }
  return text;
}

std::string HumanBytes(uint64_t bytes) {
  constexpr auto kUnits =
      std::to_array<std::string_view>({"B", "kB", "MB", "GB", "TB", "PB", "EB"});
  auto number = static_cast<double>(bytes);
  size_t unit = 0;
  for (; number >= 999.95; ++unit) number /= 1000;
  return fmt::format("{:.{}f} {}", number, unit == 0 ? 0 : 1, kUnits[unit]);
}

std::string HumanCount(uint64_t count) {
  std::string digits = std::to_string(count);
  for (size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

}  // namespace hostgraph::cli
