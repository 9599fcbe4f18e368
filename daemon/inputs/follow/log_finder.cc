#include "daemon/inputs/follow/log_finder.h"

#include <sys/stat.h>

#include <algorithm>
#include <cstddef>
#include <system_error>

#include "core/model/address.h"

namespace hostgraph {
namespace {

namespace fs = std::filesystem;

bool IsDecimalDigit(char letter) { return letter >= '0' && letter <= '9'; }

// The separator, and then a number, a date or a time with at least that many digits.
bool IsStamp(std::string_view text, ptrdiff_t least_digits) {
  return text.find_first_of(".-_") == 0 &&
         text.find_first_not_of("0123456789.-_:T") == std::string_view::npos &&
         std::ranges::count_if(text, IsDecimalDigit) >= least_digits;
}

// Calls `visit(path, status)` for each entry that is not hidden.
template <typename Visitor>
std::error_code ForEachEntry(const fs::path& folder, Visitor visit) {
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    struct stat status{};
    if (!entry->path().filename().native().starts_with('.') &&
        stat(entry->path().c_str(), &status) == 0) {
      visit(entry->path(), status);
    }
  }
  return error;
}

void KeepNewest(std::vector<FoundFile>& files, size_t most) {
  std::ranges::sort(files, {}, [](const FoundFile& file) { return file.facts.modified; });
  if (files.size() > most) files.erase(files.begin(), files.end() - static_cast<ptrdiff_t>(most));
}

std::error_code AddFilesIn(const fs::path& folder, Time since, size_t most,
                           std::vector<FoundFile>& files) {
  const std::error_code error =
      ForEachEntry(folder, [&](const fs::path& path, const struct stat& status) {
        const FileFacts facts = FileFacts::Of(status);
        if (!S_ISREG(status.st_mode) || facts.modified < since) return;
        files.push_back({.path = path, .facts = facts});
        if (files.size() > 2 * most) KeepNewest(files, most);
      });
  KeepNewest(files, most);
  return error;
}

}  // namespace

Result<std::vector<FoundFile>> FindCurrentLogs(const fs::path& path, size_t most) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) return tl::unexpected(LastSystemError());
  std::vector<FoundFile> files;
  if (S_ISREG(status.st_mode)) {
    files.push_back({.path = path, .facts = FileFacts::Of(status)});
  } else if (!S_ISDIR(status.st_mode)) {
    return Fail("it is neither a regular file nor a folder; 'hostgraph replay' reads a pipe");
  } else if (const std::error_code error = AddFilesIn(path, Time::min(), most, files)) {
    return tl::unexpected(error.message());
  }
  return files;
}

std::vector<FoundFile> FindFilesNearby(const fs::path& path, Time since, size_t most) {
  std::error_code ignored;
  const bool is_folder = path.filename() == "current" || fs::is_directory(path, ignored);
  const fs::path folder = is_folder ? path : path.parent_path();
  std::vector<FoundFile> files;
  AddFilesIn(folder, since, most, files);
  if (folder.filename() != "current") return files;
  ForEachEntry(folder.parent_path(), [&](const fs::path& day, const struct stat& status) {
    if (S_ISDIR(status.st_mode) && IsStamp("-" + day.filename().native(), 8))
      AddFilesIn(day, since, most, files);
  });
  return files;
}

bool IsRotatedName(std::string_view name, const fs::path& log) {
  for (const std::string_view packed : {".gz", ".zst", ".xz", ".bz2", ".lz4"}) {
    if (name.ends_with(packed)) name.remove_suffix(packed.size());
  }
  const std::string whole = log.filename();
  if (name.starts_with(whole))
    return name.size() == whole.size() || IsStamp(name.substr(whole.size()), 1);
  const std::string stem = log.stem();
  const std::string extension = log.extension();
  if (!name.starts_with(stem) || !name.substr(stem.size()).ends_with(extension)) return false;
  // fw-2.log and fw-192.168.10.20.log are more likely other logs than earlier ones of fw.log.
  const std::string_view stamp = name.substr(stem.size(), name.size() - whole.size());
  return IsStamp(stamp, 6) && !Address::TryParse(stamp.substr(1));
}

}  // namespace hostgraph
