#include "daemon/inputs/replayed_folder.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

#include "core/model/text.h"

namespace hostgraph {
namespace {

constexpr size_t kNamedExamples = 8;
// Fewer than a source can have, to leave room for what is passed over.
constexpr size_t kMaxFileWarnings = 15;

}  // namespace

Result<std::vector<std::string>> ReplayedFolder::ListFiles() {
  namespace fs = std::filesystem;
  std::vector<std::string> files;
  std::vector<fs::path> folders{path_};
  while (!folders.empty()) {
    const fs::path folder = std::move(folders.back());
    folders.pop_back();
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
      std::error_code ignored;
      if (entry->is_directory(ignored) && !entry->is_symlink(ignored)) {
        folders.push_back(entry->path());
        continue;
      }
      if (++entries_ > kMaxFiles)
        return Fail("cannot read {}: it has more than {} files; give a part of it", status_.name(),
                    kMaxFiles);
      if (entry->is_regular_file(ignored)) {
        files.push_back(entry->path());
      } else {
        PassOver(entry->path(), "it is no regular file");
      }
    }
    if (error) {
      ++entries_;
      PassOver(folder, error.message());
    }
  }
  std::ranges::sort(files);
  return files;
}

void ReplayedFolder::Warn(const std::string& file, const std::string& text) {
  if (warned_.size() < kMaxFileWarnings && warned_.insert(text).second)
    status_.Warn(fmt::format("{}: {}", Printable(NameWithin(file)), text));
}

void ReplayedFolder::PassOver(const std::string& file, std::string_view why) {
  if (++passed_over_ <= kNamedExamples)
    examples_.push_back(fmt::format("{} ({})", Printable(NameWithin(file)), why));
}

Result<> ReplayedFolder::Conclude() {
  const std::string named = fmt::format("{}{}", fmt::join(examples_, ", "),
                                        passed_over_ > kNamedExamples ? ", and more" : "");
  if (entries_ == 0) return Fail("cannot read {}: the folder is empty", status_.name());
  if (passed_over_ == entries_)
    return Fail("cannot read {}: no file in it holds traffic: {}", status_.name(), named);
  if (passed_over_ > 0)
    status_.Warn(fmt::format("passed over {} of its {} files: {}", passed_over_, entries_, named));
  return {};
}

std::string_view ReplayedFolder::NameWithin(std::string_view file) const {
  const size_t start = file.find_first_not_of('/', path_.size());
  return start == std::string_view::npos ? file : file.substr(start);
}

}  // namespace hostgraph
