#include "daemon/cli/tables/formatted_answer.h"

#include <fmt/format.h>

#include <boost/json/array.hpp>
#include <boost/json/object.hpp>

#include "daemon/cli/tables/terminal_text.h"

namespace hostgraph::cli {

namespace {

TextTable::Column FieldColumn(const std::string& name, TextTable::Kind kind) {
  return {.heading = name, .pointer = fmt::format("/{}", name), .kind = kind};
}

// Empty if the daemon is too old to describe hosts.
const boost::json::object& AboutHosts(const boost::json::value& answer) {
  static const boost::json::object nothing;
  const boost::json::value* about = answer.as_object().if_contains("about");
  return about == nullptr ? nothing : about->as_object();
}

}  // namespace

TextTable::Column TextColumn(const std::string& name) {
  return FieldColumn(name, TextTable::Kind::kText);
}

TextTable::Column CountColumn(const std::string& name) {
  return FieldColumn(name, TextTable::Kind::kCount);
}

TextTable::Column BytesColumn(const std::string& name) {
  return FieldColumn(name, TextTable::Kind::kBytes);
}

TextTable::Column TimeColumn(const std::string& name) {
  return FieldColumn(name, TextTable::Kind::kTime);
}

TextTable::Column ProseColumn(const std::string& name) {
  return FieldColumn(name, TextTable::Kind::kProse);
}

TextTable::Column HostColumn(const std::string& name) {
  return FieldColumn(name, TextTable::Kind::kHost);
}

TextTable::Column ServiceColumn() { return FieldColumn("service", TextTable::Kind::kService); }

Columns WithTrafficColumns(Columns columns) {
  columns.insert(columns.end(), {BytesColumn("bytes"), CountColumn("packets").Spare(2)});
  return columns;
}

Columns WithConnectionsColumn(Columns columns) {
  columns.push_back(CountColumn("connections").Spare(4));
  return columns;
}

Columns WithTimeColumns(Columns columns) {
  columns.insert(columns.end(),
                 {TimeColumn("first_seen").Spare(1), TimeColumn("last_seen").Spare(3)});
  return columns;
}

FormattedAnswer FormatItems(const boost::json::value& answer, Columns columns) {
  return {.table = TableOf(answer, std::move(columns), answer.at("items").as_array())};
}

TextTable TableOf(const boost::json::value& answer, Columns columns, boost::json::array rows) {
  return {.columns = std::move(columns), .rows = std::move(rows), .about = AboutHosts(answer)};
}

std::string HostWithName(const boost::json::value& answer, const boost::json::value& host) {
  const std::string name = NameOfHost(AboutHosts(answer), host.as_string());
  return name.empty() ? AsText(host) : fmt::format("{} ({})", AsText(host), name);
}

std::string TitleOfPage(std::string_view title, const boost::json::value& answer) {
  const size_t shown = answer.at("items").as_array().size();
  const uint64_t total = AsNumber(answer.at("total"));
  return shown == total ? std::string(title)
                        : fmt::format("{}, {} of {}", title, shown, HumanCount(total));
}

std::string AsText(const boost::json::value& value) {
  return value.is_null() ? "-" : SafeText(value.as_string());
}

uint64_t AsNumber(const boost::json::value& value) { return value.to_number<uint64_t>(); }

std::optional<Time> TimeAt(const boost::json::value& answer, std::string_view pointer) {
  boost::json::error_code error;
  const boost::json::value* text = answer.find_pointer(pointer, error);
  if (text == nullptr || !text->is_string()) return std::nullopt;
  const Result<Time> time = ParseTime(text->get_string());
  return time ? std::optional(*time) : std::nullopt;
}

std::string DescribeWhenSeen(const boost::json::value& answer) {
  const boost::json::value* first = answer.as_object().if_contains("first_seen");
  if (first == nullptr) return "";  // The summary tier keeps no times.
  if (first->is_null()) return ", never seen";
  return fmt::format(", seen from {} to {}", AsText(*first), AsText(answer.at("last_seen")));
}

}  // namespace hostgraph::cli
