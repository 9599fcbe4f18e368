#include "daemon/cli/tables/table_layout.h"

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <cstdint>
#include <string_view>

#include "daemon/cli/tables/terminal_text.h"

namespace hostgraph::cli {
namespace {

constexpr size_t kGap = 2;
constexpr size_t kBrackets = 3;  // With the space before them.
// A spare column goes before a name is cut shorter than the first. None is cut below the second.
constexpr size_t kReadableName = 20;
constexpr size_t kShortestName = 8;

using Filled = std::vector<FilledColumn>;

// If no name takes more than `name_width`. Prose gets twice that.
size_t ColumnWidth(const FilledColumn& column, size_t name_width) {
  size_t width = WidthOf(column.heading);
  for (const FilledColumn::Cell& cell : column.cells) {
    size_t own = WidthOf(cell.text);
    if (column.is_prose && own / 2 >= name_width) own = 2 * name_width;
    if (!cell.name.empty()) own += kBrackets + std::min(WidthOf(cell.name), name_width);
    width = std::max(width, own);
  }
  return width;
}

size_t TableWidth(const Filled& columns, size_t name_width) {
  size_t width = 0;
  for (const FilledColumn& column : columns) width += ColumnWidth(column, name_width) + kGap;
  return width - kGap;
}

// Returns the date, or nothing if the times are not all of one day.
std::string TakeOutDate(Filled& columns) {
  constexpr size_t kDateBytes = 10;
  std::vector<std::string*> times;
  for (FilledColumn& column : columns) {
    for (FilledColumn::Cell& cell : column.cells) {
      if (column.has_times && cell.text.size() > kDateBytes && cell.text.ends_with('Z'))
        times.push_back(&cell.text);
    }
  }
  if (times.empty()) return "";
  std::string date = times.front()->substr(0, kDateBytes);
  if (!std::ranges::all_of(times, [&](const std::string* time) { return time->starts_with(date); }))
    return "";
  for (std::string* time : times)
    *time = time->substr(kDateBytes + 1, time->size() - kDateBytes - 2);
  return date;
}

// Returns their headings.
std::vector<std::string> LeaveOutSpareColumns(Filled& columns, size_t width) {
  std::vector<std::string> left_out;
  while (TableWidth(columns, kReadableName) > width) {
    const auto next = std::ranges::min_element(columns, {}, [](const FilledColumn& column) {
      return column.spare_rank == 0 ? INT_MAX : column.spare_rank;
    });
    if (next->spare_rank == 0) break;
    left_out.push_back(next->heading);
    columns.erase(next);
  }
  return left_out;
}

// Returns the lines that say what it did.
std::string MakeNarrower(Filled& columns, size_t width) {
  const std::string date = TakeOutDate(columns);
  const std::vector<std::string> left_out = LeaveOutSpareColumns(columns, width);
  std::string remarks;
  if (!date.empty() && std::ranges::any_of(columns, &FilledColumn::has_times))
    remarks = fmt::format("Times are on {}, in UTC.\n", date);
  if (!left_out.empty())
    remarks += fmt::format("No room for {}; see --csv.\n", fmt::join(left_out, ", "));
  return remarks;
}

// Whichever column can spare the most gives up the next place.
std::vector<size_t> ShareWidth(const Filled& columns, size_t width) {
  std::vector<size_t> widths;
  std::vector<size_t> slack;
  size_t total = 0;
  for (const FilledColumn& column : columns) {
    widths.push_back(ColumnWidth(column, SIZE_MAX));
    slack.push_back(widths.back() - ColumnWidth(column, kShortestName));
    total += widths.back() + kGap;
  }
  for (total -= kGap; total > width; --total) {
    const auto most = std::ranges::max_element(slack);
    if (*most == 0) break;
    --*most;
    --widths[static_cast<size_t>(most - slack.begin())];
  }
  return widths;
}

// A name keeps its end, which says whose domain it is.
std::string CellText(const FilledColumn::Cell& cell, size_t width) {
  if (cell.name.empty()) return KeepStart(cell.text, width);
  return fmt::format("{} ({})", cell.text,
                     KeepEnd(cell.name, width - WidthOf(cell.text) - kBrackets));
}

}  // namespace

std::string LayOut(std::vector<FilledColumn> columns, size_t width, bool bold_headings) {
  if (columns.empty()) return "";
  const std::string remarks =
      TableWidth(columns, SIZE_MAX) > width ? MakeNarrower(columns, width) : "";
  const std::vector<size_t> widths = ShareWidth(columns, width);
  std::vector<std::string> lines(columns.front().cells.size() + 1);
  for (size_t index = 0; index < columns.size(); ++index) {
    const FilledColumn& column = columns[index];
    for (size_t line = 0; line < lines.size(); ++line) {
      const std::string text =
          line == 0 ? column.heading : CellText(column.cells[line - 1], widths[index]);
      lines[line] += column.aligns_right ? fmt::format("{:>{}}  ", text, widths[index])
                                         : fmt::format("{:<{}}  ", text, widths[index]);
    }
  }
  for (std::string& line : lines) line.erase(line.find_last_not_of(' ') + 1);
  if (bold_headings) lines[0] = fmt::format("\x1b[1m{}\x1b[0m", lines[0]);
  return fmt::format("{}\n{}", fmt::join(lines, "\n"), remarks);
}

}  // namespace hostgraph::cli
