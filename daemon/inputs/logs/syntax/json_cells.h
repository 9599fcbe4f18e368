#pragma once

#include <absl/functional/function_ref.h>

#include <memory>
#include <string_view>

#include "core/model/result.h"
#include "daemon/inputs/logs/syntax/cells.h"

namespace hostgraph {

// Turns a JSON object into cells, each named by its path. The items of an array share one name. The
// envelopes that shippers and search tools put around a record are left out of the path.
class JsonCells {
 public:
  static constexpr size_t kMaxDepth = 32;
  static constexpr size_t kMaxValues = 200'000;  // In one record.

  JsonCells();
  JsonCells(const JsonCells&) = delete;
  JsonCells& operator=(const JsonCells&) = delete;
  ~JsonCells();

  // Visits the object, or each of its records if it has a list of them.
  Result<> ForEachRecord(std::string_view text, absl::FunctionRef<void(const Cells&)> visit);

 private:
  class Parser;  // Keeps simdjson out of the header.

  std::unique_ptr<Parser> parser_;
};

}  // namespace hostgraph
