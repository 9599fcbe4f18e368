#include "daemon/inputs/follow/rowless_logs.h"

#include <algorithm>
#include <filesystem>
#include <system_error>
#include <utility>

#include "core/model/text.h"
#include "daemon/inputs/logs/layout.h"

namespace hostgraph {

bool ShowsARow(std::string_view head) {
  return std::ranges::any_of(Split(head, '\n'), [](std::string_view line) {
    return !IsComment(line) && line.find_first_of("0123456789") != std::string_view::npos;
  });
}

std::vector<FileMark> RowlessMarks(const Following& following, std::span<const FoundFile> files) {
  std::vector<FileMark> marks;
  for (const FoundFile& found : files) {
    const bool is_in_folder = found.path != following.path;
    const auto file = following.Open(found.path);
    if (!file || file->is_compressed()) continue;
    // A folder also holds files that never will have traffic.
    if (is_in_folder && (file->head().empty() || ShowsARow(file->head()))) continue;
    FileIdentity identity = file->Identity();
    identity.modified = std::max(identity.modified, file->Born());
    marks.push_back({.identity = identity});
  }
  return marks;
}

bool GotRows(const FileMark& rowless, const Bookmark& bookmark) {
  return std::ranges::any_of(bookmark.files, [&](const auto& numbered) {
    const FileMark& other = numbered.second;
    return !IsRowless(other) && !other.is_finished &&
           other.identity.inode == rowless.identity.inode &&
           other.identity.modified >= rowless.identity.modified;
  });
}

std::optional<LogFile> FindRowless(const Following& following, const FileMark& rowless,
                                   const Bookmark& bookmark, size_t most) {
  const FileIdentity& identity = rowless.identity;
  const std::vector<FoundFile> nearby = FindFilesNearby(following.path, Time::min(), most);
  bool was_truncated = false;
  for (const FoundFile& found : nearby) {
    if (found.facts.inode != identity.inode) continue;
    auto file = following.Open(found.path);
    if (!file || file->Born() > identity.modified) continue;  // The inode was used again.
    if (file->HasHeadOf(rowless)) return *std::move(file);
    was_truncated = true;
  }
  std::error_code ignored;
  const bool is_folder = std::filesystem::is_directory(following.path, ignored);
  for (const FoundFile& found : nearby) {
    if (found.facts.modified < identity.modified - kStampRounding || found.path == following.path)
      continue;
    if (!is_folder && !IsRotatedName(found.path.filename().native(), following.path)) continue;
    auto file = following.Open(found.path);
    if (!file || !(file->is_compressed() || was_truncated) || !file->HasHeadOf(rowless)) continue;
    const bool is_another = std::ranges::any_of(bookmark.files, [&](const auto& numbered) {
      return !IsRowless(numbered.second) && file->HasHeadOf(numbered.second);
    });
    if (!is_another) return *std::move(file);
  }
  return std::nullopt;
}

}  // namespace hostgraph
