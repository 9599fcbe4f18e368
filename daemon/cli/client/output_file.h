#pragma once

#include <cstdio>
#include <string>
#include <string_view>

#include "core/model/result.h"

namespace hostgraph::cli {

// Writes to standard output or to a file. A regular file is written under a temporary name and then
// renamed, so that a failure does not leave half a file.
class OutputFile {
 public:
  // An empty path is standard output.
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  // Returns false once anything has failed. Finish says what.
  bool Write(std::string_view text);
  Result<> Finish();

  bool failed() const { return !error_.empty(); }
  bool IsTerminal() const;

 private:
  bool Check(bool succeeded);

  std::string path_;
  std::string replaced_path_;
  std::string temporary_path_;
  std::string error_;
  std::FILE* file_ = stdout;
};

}  // namespace hostgraph::cli
