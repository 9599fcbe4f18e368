#include "daemon/cli/client/output_file.h"

#include <unistd.h>

#include <filesystem>
#include <utility>

#include "core/model/text.h"
#include "daemon/system/descriptor.h"

namespace hostgraph::cli {

namespace {

// The regular file to replace, which may be behind a link or still to be made. Empty for anything
// else, such as a pipe, or a descriptor under the name /dev/stdout.
std::string FileToReplace(const std::string& path) {
  std::error_code error;
  const auto status = std::filesystem::symlink_status(path, error);
  if (!exists(status) || is_regular_file(status)) return path;
  if (path.starts_with("/dev/") || path.starts_with("/proc/") ||
      !std::filesystem::is_regular_file(path, error))
    return "";
  return std::filesystem::canonical(path, error);
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (path_.empty()) return;
  replaced_path_ = FileToReplace(path_);
  if (!replaced_path_.empty())
    temporary_path_ = fmt::format("{}.{}.part", replaced_path_, getpid());
  file_ = std::fopen(temporary_path_.empty() ? path_.c_str() : temporary_path_.c_str(),
                     temporary_path_.empty() ? "we" : "wxe");
  Check(file_ != nullptr);
}

OutputFile::~OutputFile() {
  if (file_ == stdout || file_ == nullptr) return;
  static_cast<void>(std::fclose(file_));
  if (!temporary_path_.empty()) unlink(temporary_path_.c_str());
}

bool OutputFile::Write(std::string_view text) {
  return error_.empty() && Check(std::fwrite(text.data(), 1, text.size(), file_) == text.size());
}

Result<> OutputFile::Finish() {
  if (error_.empty() && Check(std::fflush(file_) == 0) && !temporary_path_.empty()) {
    Check(std::rename(temporary_path_.c_str(), replaced_path_.c_str()) == 0);
  }
  if (error_.empty()) return {};
  return Fail("cannot write {}: {}", path_.empty() ? "the answer" : Quoted(path_), error_);
}

bool OutputFile::IsTerminal() const { return file_ != nullptr && isatty(fileno(file_)) == 1; }

bool OutputFile::Check(bool succeeded) {
  if (!succeeded) error_ = LastSystemError();
  return succeeded;
}

}  // namespace hostgraph::cli
