#pragma once

#include <boost/json/value.hpp>
#include <cstdint>
#include <string>
#include <vector>

#include "daemon/cli/client/text_table.h"

// Helpers that turn the API's JSON into tables. They throw if it has an unexpected shape, and
// PrintAnswer reports that.
namespace hostgraph::cli {

struct FormattedAnswer {
  std::string summary{};  // Lines above the table. CSV leaves them out.
  TextTable table{};
  std::string if_empty = "No traffic matches.\n";  // Printed instead of a table without rows.
  std::vector<std::string> notes{};                // For standard error.
};

using Columns = std::vector<TextTable::Column>;

// Columns that show the field `name` of each row, under that heading.
TextTable::Column TextColumn(const std::string& name);
TextTable::Column CountColumn(const std::string& name);
TextTable::Column BytesColumn(const std::string& name);

// Appends bytes and packets.
Columns WithTrafficColumns(Columns columns);

// Appends first_seen and last_seen.
Columns WithTimeColumns(Columns columns);

// Appends connections. It comes last, because scripts may count the columns before it.
Columns WithConnectionsColumn(Columns columns);

// A table with one row for each of the answer's "items".
FormattedAnswer FormatItems(const boost::json::value& answer, Columns columns);

// A string made safe to print on a terminal, or "-" for null.
std::string AsText(const boost::json::value& value);
uint64_t AsNumber(const boost::json::value& value);

// ", seen from X to Y", to end a summary line.
std::string DescribeWhenSeen(const boost::json::value& answer);

}  // namespace hostgraph::cli
