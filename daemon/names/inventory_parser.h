#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/model/address.h"
#include "core/model/result.h"
#include "daemon/inputs/logs/syntax/delimited.h"

namespace hostgraph {

// Reads an inventory line by line. Its first header or address tells which form it has.
class InventoryParser {
 public:
  using EntrySink = std::function<void(Address host, std::string name)>;

  explicit InventoryParser(EntrySink sink) : sink_(std::move(sink)) {}

  Result<> Take(std::string_view text);

  // Fails if there was text, but no header or address.
  Result<> Finish() const;

 private:
  struct Columns {
    char delimiter = ',';
    size_t address = 0;
    size_t name = 1;
  };

  std::optional<Columns> FindColumnsByHeader(std::string_view line);
  std::optional<Columns> FindColumnsByContent(std::string_view line);
  Result<> TakeRow(std::string_view line, Columns columns);
  Result<> TakeHostsLine(std::string_view line);
  Result<> Add(std::string_view address, std::string_view name);

  EntrySink sink_;
  DelimitedLine cells_;
  std::optional<Columns> columns_;  // Of a table.
  bool is_hosts_file_ = false;
  bool has_title_ = false;
};

}  // namespace hostgraph
