#pragma once

#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/model/result.h"
#include "daemon/inputs/source/source_table.h"

namespace hostgraph {

// A folder of a replay, which is one source however many files lie below it.
class ReplayedFolder {
 public:
  static constexpr size_t kMaxFiles = 100'000;

  ReplayedFolder(std::string path, SourceStatus& status)
      : path_(std::move(path)), status_(status) {}

  // Every regular file below it, by name. Links to folders are passed over.
  Result<std::vector<std::string>> ListFiles();

  // Warns of each thing once, for the first file that has it.
  void Warn(const std::string& file, const std::string& text);
  void PassOver(const std::string& file, std::string_view why);

  // When each file has been looked at. Warns of those passed over, and fails if that is all of
  // them.
  Result<> Conclude();

  SourceStatus& status() { return status_; }

 private:
  std::string_view NameWithin(std::string_view file) const;

  std::string path_;
  SourceStatus& status_;
  size_t entries_ = 0;
  size_t passed_over_ = 0;
  std::vector<std::string> examples_;
  std::set<std::string> warned_;
};

}  // namespace hostgraph
