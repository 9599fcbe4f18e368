#include "daemon/storage/history/stored_bookmarks.h"

#include <algorithm>
#include <string>

namespace hostgraph {
namespace {

void EncodeFileMark(const FileMark& file, Encoder& value) {
  const FileIdentity& identity = file.identity;
  value.Varint(identity.inode).Varint(identity.head_bytes).Varint(identity.head_checksum);
  value.Instant(identity.modified).Varint(file.read_to.offset).Varint(file.read_to.lines);
  value.Byte(file.is_finished ? 1 : 0).Varint(file.stretches.size());
  for (const Stretch& stretch : file.stretches) {
    value.Varint(stretch.from.offset).Varint(stretch.from.lines).Varint(stretch.to);
    value.Instant(stretch.first_tick).Instant(stretch.last_tick).Instant(stretch.counted_before);
  }
}

FileMark DecodeFileMark(Decoder& value) {
  FileMark file{.identity = {.inode = value.Varint(),
                             .head_bytes = value.Varint(),
                             .head_checksum = value.Varint(),
                             .modified = value.Instant()},
                .read_to = {.offset = value.Varint(), .lines = value.Varint()},
                .is_finished = value.Byte() != 0};
  for (uint64_t left = value.Varint(); left > 0; --left) {
    file.stretches.push_back({.from = {.offset = value.Varint(), .lines = value.Varint()},
                              .to = value.Varint(),
                              .first_tick = value.Instant(),
                              .last_tick = value.Instant(),
                              .counted_before = value.Instant()});
  }
  return file;
}

}  // namespace

void EncodeBookmarks(const Bookmarks& bookmarks, Encoder& value) {
  value.Varint(bookmarks.size());
  for (const auto& [path, bookmark] : bookmarks) {
    value.Text(path).Instant(bookmark.swept_until).Varint(bookmark.files.size());
    for (const auto& [number, file] : bookmark.files) EncodeFileMark(file, value.Varint(number));
  }
}

Bookmarks DecodeBookmarks(Decoder& value) {
  Bookmarks bookmarks;
  for (uint64_t paths = value.Varint(); paths > 0; --paths) {
    Bookmark& bookmark = bookmarks[std::string(value.Text())];
    bookmark.swept_until = value.Instant();
    for (uint64_t files = value.Varint(); files > 0; --files) {
      const uint64_t number = value.Varint();
      bookmark.files[number] = DecodeFileMark(value);
    }
  }
  return bookmarks;
}

std::vector<std::string> TrimBookmarks(Bookmarks& bookmarks,
                                       std::span<const std::string> followed) {
  std::vector<std::string> paths;
  for (const auto& [path, bookmark] : bookmarks) {
    if (std::ranges::count(followed, path) == 0) paths.push_back(path);
  }
  // Each start sweeps the paths that it follows.
  std::ranges::sort(paths, {},
                    [&](const std::string& path) { return bookmarks.at(path).swept_until; });
  paths.resize(paths.size() - std::min(paths.size(), kMaxUnfollowedBookmarks));
  for (const std::string& path : paths) bookmarks.erase(path);
  return paths;
}

}  // namespace hostgraph
