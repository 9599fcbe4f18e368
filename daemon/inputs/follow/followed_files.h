#pragma once

#include <cstdint>
#include <deque>
#include <list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "daemon/inputs/follow/log_finder.h"
#include "daemon/inputs/follow/log_tail.h"

namespace hostgraph {

// The files behind one followed path: those that are there now, and those that rotation has taken
// away before they were read to their end. A file is known by its first bytes, not by its name.
class FollowedFiles {
 public:
  static constexpr size_t kMaxCurrentFiles = 128;
  static constexpr size_t kMaxRotatedFiles = 10'000;  // That are looked at in one search.
  static constexpr size_t kMaxFinishedMarks = 256;

  explicit FollowedFiles(const Following& following) : following_(following) {}

  // Finds the files of the bookmark again. Comes first.
  void Resume();

  // Notices files that have come or gone. Fails if the path cannot be read.
  Result<> Look();

  // Reads a little of each file. Never LogTail::Step::kCut.
  LogTail::Step Read();

 private:
  struct Entry {
    std::unique_ptr<LogTail> tail;
    bool is_current = false;  // At the path, as opposed to rotated away.
    Time left_at{};           // When it was last seen to be.
  };

  void ResumeRowless(const Bookmark& saved);
  void MarkRowless(std::span<const FoundFile> current);
  Bookmark CopyOfBookmark() const;
  Entry* EntryFor(const FileFacts& facts);
  Entry& Add(LogFile file, uint64_t number, const FileMark& mark);
  std::optional<LogFile> FindAgain(const FileMark& mark);
  Result<> Consider(const FoundFile& found);
  void Adopt(LogFile file, bool is_current);
  void QueueRotatedFiles();
  void OpenNextRotatedFile();
  bool HasEnded(const Entry& entry) const;
  LogTail::Step ReadOne(Entry& entry);
  void GoOnInCopy(Entry& entry);
  void Finish(uint64_t number);
  void GiveUp(uint64_t number, Time since, const std::string& why);

  const Following& following_;
  std::list<Entry> entries_;  // Oldest first. One without a tail is about to go.
  uint64_t next_number_ = 1;
  std::vector<FileFacts> ignored_;         // Current files that need no look until they change.
  std::vector<FoundFile> rowless_;         // Current files that had no row at the last look.
  std::vector<uint64_t> rowless_numbers_;  // Of their marks.
  bool has_current_text_ = false;
  bool may_have_missed_files_ = false;
  std::deque<FoundFile> rotated_;    // Yet to be opened, oldest first.
  std::optional<Time> searched_at_;  // When they were found, until all are read.
};

}  // namespace hostgraph
