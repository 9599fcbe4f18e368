#pragma once

#include <span>
#include <string_view>

#include "daemon/inputs/logs/rows/row_reader.h"
#include "daemon/inputs/logs/syntax/cells.h"
#include "daemon/inputs/logs/syntax/delimited.h"
#include "daemon/inputs/logs/syntax/message.h"

namespace hostgraph {

// A kind of log, described by how to tell it and what its cells mean. Each is one file, and one
// line in format_table.cc.
struct Format {
  std::string_view name;

  // By the names of a table's header or of a JSON record. Null if it has neither.
  bool (*recognises)(const Cells& cells) = nullptr;

  // For lines without a header: names their cells, or returns false if the line is of another kind.
  bool (*splits)(const Message& message, DelimitedLine& scratch, Cells& cells) = nullptr;

  // Adds the record's rows. It adds none if the record states no traffic.
  void (*read)(const Cells& cells, RowReader& reader) = nullptr;
};

// The first that recognises a record reads it.
std::span<const Format> KnownFormats();

// Any other table, whose columns have been given the names that docs/logs.md lists first.
Format EdgeListFormat();

// Also for Zeek's logs that hold no traffic.
Format ZeekFormat();

}  // namespace hostgraph
