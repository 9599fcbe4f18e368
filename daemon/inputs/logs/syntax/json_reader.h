#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "daemon/inputs/logs/syntax/line_reader.h"

namespace hostgraph {

// Whether text that starts like this is JSON.
bool LooksLikeJson(std::string_view start);

// The member of a document that lists its records, as in Azure's and CloudWatch's.
bool IsListOfRecords(std::string_view member);

// Cuts JSON into its objects, whether they stand on lines of their own, in an array or in a
// document's list of records, compact or indented. It holds one at a time, and checks no more than
// their brackets.
class JsonReader {
 public:
  JsonReader(BlockReader input, size_t max_bytes)
      : input_(std::move(input)), max_bytes_(max_bytes) {}

  // False at the end. What is no object comes as the rest of its line.
  bool Next(Line& record);

  // Why the text ended early, if it did.
  const std::string& error() const { return error_.empty() ? input_.error() : error_; }

 private:
  // Steps into a document's list of records, if one starts here.
  bool EnterList();

  // The length of the text that closes `depth` open brackets and all that it opens itself.
  std::optional<size_t> FindClose(int depth);
  std::optional<size_t> FindLineFeed();
  bool Reach(size_t index);
  void Consume(size_t bytes);
  std::string_view Text() const { return AsText(input_.available()); }

  BlockReader input_;
  size_t max_bytes_;
  uint64_t line_number_ = 1;
  bool is_in_list_ = false;
  std::string error_;
};

}  // namespace hostgraph
