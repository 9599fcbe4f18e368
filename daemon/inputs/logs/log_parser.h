#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>

#include "daemon/inputs/logs/layout.h"
#include "daemon/inputs/logs/rows/row_reader.h"
#include "daemon/inputs/logs/syntax/json_cells.h"

namespace hostgraph {

inline constexpr std::string_view kUnknownJson =
    "it is JSON, but of no log that hostgraph knows; docs/logs.md lists those, and any other data "
    "can be given as a CSV table";

// Turns the lines of one log into packets, each of which stands for a whole flow in one direction.
// A table has one format, which its header tells. Any other line is recognised by itself, as syslog
// and JSON may mix the records of several programs.
class LogParser {
 public:
  // `sample` is the file's first lines, which are not parsed yet. Fails if they are of no known
  // format, or if none of their rows can be read. `options` outlives the parser.
  static Result<std::unique_ptr<LogParser>> For(std::span<const Line> sample,
                                                const ReadOptions& options);

  // As For, but takes a sample of bad rows too.
  static Result<std::unique_ptr<LogParser>> Unchecked(std::span<const Line> sample,
                                                      const ReadOptions& options);

  // Adds the line's packets, or counts it as skipped.
  void Parse(const Line& line, PacketBatch& batch);

  // At the end of the file, adds what was held back.
  void Finish(PacketBatch& batch) { reader_.Finish(batch); }

  const CellTimes& times() const { return reader_.times(); }

 private:
  LogParser(std::optional<Layout> layout, const ReadOptions& options);

  void UseLayout(Layout layout);
  void ParseTableRow(const Line& line, PacketBatch& batch);
  void ReadTableRow(std::span<const std::string_view> values);
  bool IsDecoration(const Line& line, std::span<const std::string_view>& values);
  // `wrapper` is the record whose "message" the text is, if it is one.
  void ParseMessage(std::string_view text, const Cells* wrapper);
  void ParseRecord(const Cells& cells, bool is_wrapped);
  void Read(const Format& format, const Cells& cells);

  const ReadOptions& options_;
  std::optional<Layout> layout_;  // Nothing unless it is a table.
  RowReader reader_;
  DelimitedLine row_;
  Cells row_cells_;
  DelimitedLine message_scratch_;
  Cells message_cells_;
  std::array<JsonCells, 2> json_;  // For a record, and for one in its message.
  std::string_view last_format_;   // Empty until a record is recognised.
  int summary_lines_ = 0;
};

}  // namespace hostgraph
