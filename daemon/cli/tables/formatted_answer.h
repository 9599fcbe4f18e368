#pragma once

#include <boost/json/value.hpp>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/time.h"
#include "daemon/cli/tables/text_table.h"

// Helpers that turn the API's JSON into tables. They throw if it has an unexpected shape, and
// the command reports that.
namespace hostgraph::cli {

struct FormattedAnswer {
  // A further table, under a title. CSV leaves it out, and so does text if it has no rows.
  struct Section {
    std::string title;
    TextTable table;
  };

  std::string summary{};  // Lines above the table. CSV leaves them out.
  TextTable table{};
  std::string if_empty = "No traffic matches.\n";  // Printed instead of a table without rows.
  std::vector<Section> sections{};
  std::vector<std::string> notes{};  // For standard error.
  std::string rows_left_out{};       // A note that does not hold for JSON.
};

using Columns = std::vector<TextTable::Column>;

// Columns that show the field `name` of each row, under that heading.
TextTable::Column TextColumn(const std::string& name);
TextTable::Column CountColumn(const std::string& name);
TextTable::Column BytesColumn(const std::string& name);
TextTable::Column TimeColumn(const std::string& name);
TextTable::Column ProseColumn(const std::string& name);
TextTable::Column HostColumn(const std::string& name);
TextTable::Column ServiceColumn();

// Appends bytes and packets.
Columns WithTrafficColumns(Columns columns);

// Appends first_seen and last_seen.
Columns WithTimeColumns(Columns columns);

// Appends connections. It comes last, because scripts may count the columns before it.
Columns WithConnectionsColumn(Columns columns);

// A table with one row for each of the answer's "items".
FormattedAnswer FormatItems(const boost::json::value& answer, Columns columns);

// A table of `rows` that names hosts as `answer` does.
TextTable TableOf(const boost::json::value& answer, Columns columns, boost::json::array rows);

// "10.1.0.23 (laptop-7)", as far as `answer` describes that host.
std::string HostWithName(const boost::json::value& answer, const boost::json::value& host);

// "Uses" or "Uses, 5 of 12", if `answer` is only a page of its list.
std::string TitleOfPage(std::string_view title, const boost::json::value& answer);

// A string made safe to print on a terminal, or "-" for null.
std::string AsText(const boost::json::value& value);
uint64_t AsNumber(const boost::json::value& value);

// Nothing if the answer has no time at this JSON pointer.
std::optional<Time> TimeAt(const boost::json::value& answer, std::string_view pointer);

// ", seen from X to Y", to end a summary line.
std::string DescribeWhenSeen(const boost::json::value& answer);

}  // namespace hostgraph::cli
