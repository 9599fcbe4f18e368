#include "daemon/cli/client/formatted_answer.h"

#include <fmt/format.h>

#include <boost/json/array.hpp>
#include <boost/json/object.hpp>

#include "core/model/text.h"

namespace hostgraph::cli {

TextTable::Column TextColumn(const std::string& name) {
  return {.heading = name, .pointer = fmt::format("/{}", name), .kind = TextTable::Kind::kText};
}

TextTable::Column CountColumn(const std::string& name) {
  return {.heading = name, .pointer = fmt::format("/{}", name), .kind = TextTable::Kind::kCount};
}

TextTable::Column BytesColumn(const std::string& name) {
  return {.heading = name, .pointer = fmt::format("/{}", name), .kind = TextTable::Kind::kBytes};
}

Columns WithTrafficColumns(Columns columns) {
  columns.insert(columns.end(), {BytesColumn("bytes"), CountColumn("packets")});
  return columns;
}

Columns WithConnectionsColumn(Columns columns) {
  columns.push_back(CountColumn("connections"));
  return columns;
}

Columns WithTimeColumns(Columns columns) {
  columns.insert(columns.end(), {TextColumn("first_seen"), TextColumn("last_seen")});
  return columns;
}

FormattedAnswer FormatItems(const boost::json::value& answer, Columns columns) {
  return {.table = {.columns = std::move(columns), .rows = answer.at("items").as_array()}};
}

std::string AsText(const boost::json::value& value) {
  return value.is_null() ? "-" : Printable(value.as_string());
}

uint64_t AsNumber(const boost::json::value& value) { return value.to_number<uint64_t>(); }

std::string DescribeWhenSeen(const boost::json::value& answer) {
  const boost::json::value* first = answer.as_object().if_contains("first_seen");
  if (first == nullptr) return "";  // The summary tier keeps no times.
  if (first->is_null()) return ", never seen";
  return fmt::format(", seen from {} to {}", AsText(*first), AsText(answer.at("last_seen")));
}

}  // namespace hostgraph::cli
