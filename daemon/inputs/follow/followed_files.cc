#include "daemon/inputs/follow/followed_files.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <tuple>
#include <utility>

#include "daemon/inputs/follow/rowless_logs.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

using Step = LogTail::Step;

// A writer goes on in the renamed file until it is told to open a new one.
constexpr Duration kQuietAfterRotation = std::chrono::seconds(10);

constexpr const char* kGoneWhileStopped =
    "a file was rotated or removed while hostgraph was stopped, and is not beside the log";

// A file may also fail to open because it has just been moved, or is still being packed.
bool IsForbidden(const std::filesystem::path& path) {
  return access(path.c_str(), R_OK) != 0 && errno != ENOENT;
}

// The size of a compressed file says nothing of its text.
bool MayHaveGrown(const LogFile& file, const FileMark& mark) {
  return file.is_compressed() ? file.facts().modified > mark.identity.modified
                              : file.facts().size > mark.read_to.offset;
}

std::string NameOfLog(const LogFile& file) { return std::filesystem::path(file.path()).filename(); }

}  // namespace

void FollowedFiles::Resume() {
  following_.rows.WithBookmark(following_.path, [&](Bookmark& bookmark) {
    // Files that were rotated before the first start are not wanted.
    may_have_missed_files_ = bookmark.swept_until != Time();
    if (!may_have_missed_files_) bookmark.swept_until = WallClock();
  });
  const Bookmark saved = CopyOfBookmark();
  for (const auto& [number, mark] : saved.files) {
    next_number_ = number + 1;
    if (IsRowless(mark) || (mark.is_finished && mark.stretches.empty())) continue;
    std::optional<LogFile> file = FindAgain(mark);
    if (following_.stop.raised()) return;
    if (!file) {
      GiveUp(number, mark.identity.modified, kGoneWhileStopped);
      continue;
    }
    // All files recall their running totals before any brings a new row.
    LogTail& tail = *Add(*std::move(file), number, mark).tail;
    while (tail.is_recalling() && !following_.stop.raised() && tail.Read(false) == Step::kRead) {
    }
  }
  ResumeRowless(saved);
}

void FollowedFiles::ResumeRowless(const Bookmark& saved) {
  for (const auto& numbered : saved.files) {
    const auto& [number, mark] = numbered;
    if (!IsRowless(mark)) continue;
    const bool has_own_mark = GotRows(mark, saved);
    std::optional<LogFile> file;
    if (!has_own_mark) file = FindRowless(following_, mark, saved, kMaxRotatedFiles);
    if (following_.stop.raised()) return;
    // As a finished mark, its header would match every later file.
    following_.rows.WithBookmark(following_.path,
                                 [&](Bookmark& bookmark) { bookmark.files.erase(numbered.first); });
    if (file) {
      Adopt(*std::move(file), /*is_current=*/false);
    } else if (!has_own_mark) {
      GiveUp(number, mark.identity.modified, kGoneWhileStopped);
    }
  }
}

void FollowedFiles::MarkRowless(std::span<const FoundFile> current) {
  std::vector<FoundFile> rowless;
  for (const FoundFile& found : current) {
    const Entry* entry = EntryFor(found.facts);
    if (entry == nullptr || !entry->tail->has_rows()) rowless.push_back(found);
  }
  if (std::ranges::equal(rowless, rowless_, {}, &FoundFile::facts, &FoundFile::facts)) return;
  rowless_ = std::move(rowless);
  const std::vector<FileMark> marks = RowlessMarks(following_, rowless_);
  following_.rows.WithBookmark(following_.path, [&](Bookmark& bookmark) {
    for (const uint64_t number : std::exchange(rowless_numbers_, {})) bookmark.files.erase(number);
    for (const FileMark& mark : marks)
      bookmark.files[rowless_numbers_.emplace_back(next_number_++)] = mark;
  });
}

Bookmark FollowedFiles::CopyOfBookmark() const {
  Bookmark copy;
  following_.rows.WithBookmark(following_.path, [&](const Bookmark& bookmark) { copy = bookmark; });
  return copy;
}

FollowedFiles::Entry* FollowedFiles::EntryFor(const FileFacts& facts) {
  const auto found = std::ranges::find_if(entries_, [&](const Entry& entry) {
    return entry.tail && entry.tail->file().facts().IsSameFile(facts);
  });
  return found == entries_.end() ? nullptr : &*found;
}

FollowedFiles::Entry& FollowedFiles::Add(LogFile file, uint64_t number, const FileMark& mark) {
  return entries_.emplace_back(
      Entry{.tail = std::make_unique<LogTail>(following_, std::move(file), number, mark)});
}

// The file itself if it can be, and otherwise its fullest copy.
std::optional<LogFile> FollowedFiles::FindAgain(const FileMark& mark) {
  const auto rank = [&](const LogFile& file) {
    return std::tuple(!file.is_compressed(), file.facts().inode == mark.identity.inode,
                      file.facts().size);
  };
  std::optional<LogFile> best;
  for (const FoundFile& found : FindFilesNearby(
           following_.path, mark.identity.modified - kStampRounding, kMaxRotatedFiles)) {
    if (EntryFor(found.facts) != nullptr) continue;
    auto file = following_.Open(found.path);
    if (!file || !file->HasHeadOf(mark)) continue;
    // A copy that lacks the last rows has been too short all along.
    const bool is_as_left =
        file->facts().modified == mark.identity.modified && mark.stretches.empty();
    const bool is_cut = !is_as_left && !file->is_compressed() &&
                        file->facts().inode == mark.identity.inode &&
                        file->facts().size < mark.read_to.offset;
    if (!is_cut && (!best || rank(*file) > rank(*best))) best = *std::move(file);
  }
  return best;
}

Result<> FollowedFiles::Look() {
  auto listed = FindCurrentLogs(following_.path, kMaxCurrentFiles);
  const std::vector<FoundFile> current = listed.value_or(std::vector<FoundFile>());
  if (current.size() == kMaxCurrentFiles) {
    following_.status.Warn(fmt::format(
        "only the {} files that changed last are followed; move old ones out of the folder",
        kMaxCurrentFiles));
  }
  for (Entry& entry : entries_) {
    if (!entry.tail->file().Refresh()) GoOnInCopy(entry);
    if (!entry.tail) continue;
    const bool is_current = std::ranges::any_of(current, [&](const FoundFile& found) {
      return found.facts.IsSameFile(entry.tail->file().facts());
    });
    if (std::exchange(entry.is_current, is_current) && !is_current) {
      entry.left_at = WallClock();
      may_have_missed_files_ = true;
    }
  }
  std::erase_if(entries_, [](const Entry& entry) { return !entry.tail; });

  Result<> verdict = listed.map([](const auto& /*files*/) {});
  const std::vector<FileFacts> ignored = std::exchange(ignored_, {});
  has_current_text_ = false;
  for (const FoundFile& found : current) {
    has_current_text_ |= found.facts.size > 0;
    if (EntryFor(found.facts) != nullptr) continue;
    if (std::ranges::count(ignored, found.facts) == 0) {
      if (const auto opened = Consider(found); !opened) {
        verdict = opened;
        continue;
      }
    }
    if (EntryFor(found.facts) == nullptr) ignored_.push_back(found.facts);
  }
  MarkRowless(current);
  if (std::exchange(may_have_missed_files_, false)) QueueRotatedFiles();
  return verdict;
}

Result<> FollowedFiles::Consider(const FoundFile& found) {
  auto file = following_.Open(found.path);
  if (found.path == following_.path) {
    if (!file) return tl::unexpected(file.error());
    if (file->is_compressed())
      return Fail("it is compressed, and so does not grow; 'hostgraph replay' reads it");
  }
  if (file && !file->is_compressed()) {
    Adopt(*std::move(file), /*is_current=*/true);
  } else if (!file && IsForbidden(found.path)) {
    return Fail("{}: {}", found.path.filename().native(), file.error());
  }
  return {};
}

// Follows the file, unless it is empty so far, or a copy of one that is followed.
void FollowedFiles::Adopt(LogFile file, bool is_current) {
  if (file.head().empty() || EntryFor(file.facts()) != nullptr) return;
  for (Entry& entry : entries_) {
    const std::string& head = entry.tail->file().head();
    if (entry.tail->has_rows() && file.head().starts_with(head)) {
      // As rsync replaces a file with a longer one.
      if (is_current && !entry.is_current) {
        entry.tail->MoveTo(std::move(file));
        entry.is_current = true;
      }
      return;
    }
    if (head.starts_with(file.head())) return;
  }
  may_have_missed_files_ |= is_current;
  const Bookmark bookmark = CopyOfBookmark();
  const auto known = std::ranges::find_if(bookmark.files, [&](const auto& numbered) {
    return numbered.second.is_finished && file.HasHeadOf(numbered.second);
  });
  if (known == bookmark.files.end()) {
    Add(std::move(file), next_number_++, {}).is_current = is_current;
  } else if (MayHaveGrown(file, known->second)) {
    Add(std::move(file), known->first, known->second).is_current = is_current;
  }
}

// A file can come and go unseen, while hostgraph is stopped or between two looks.
void FollowedFiles::QueueRotatedFiles() {
  searched_at_ = WallClock();
  std::error_code ignored;
  const bool is_folder = std::filesystem::is_directory(following_.path, ignored);
  const Time since = CopyOfBookmark().swept_until - kStampLag;
  std::vector<FoundFile> nearby = FindFilesNearby(following_.path, since, kMaxRotatedFiles);
  if (nearby.size() == kMaxRotatedFiles) {
    following_.sink.NoteGap({.range = {.from = since, .to = nearby.front().facts.modified},
                             .reason = Shortfall::kDropped});
    following_.status.Warn(
        fmt::format("only the newest {} rotated files were looked at", kMaxRotatedFiles));
  }
  rotated_.clear();
  for (FoundFile& found : nearby) {
    if (is_folder || IsRotatedName(found.path.filename().native(), following_.path))
      rotated_.push_back(std::move(found));
  }
}

void FollowedFiles::OpenNextRotatedFile() {
  const Time swept_until =
      rotated_.empty() ? searched_at_.value_or(Time()) : rotated_.front().facts.modified;
  following_.rows.WithBookmark(following_.path, [&](Bookmark& bookmark) {
    bookmark.swept_until = std::max(bookmark.swept_until, swept_until);
  });
  if (rotated_.empty()) {
    searched_at_.reset();
    return;
  }
  const FoundFile found = std::move(rotated_.front());
  rotated_.pop_front();
  auto file = following_.Open(found.path);
  if (file) {
    Adopt(*std::move(file), /*is_current=*/false);
  } else if (IsForbidden(found.path)) {
    following_.status.Warn(
        fmt::format("{} is passed over: {}", found.path.filename().native(), file.error()));
  }
}

Step FollowedFiles::Read() {
  Step outcome = Step::kAtEnd;
  const auto read = [&](Entry& entry) {
    const Step step = ReadOne(entry);
    if (step != Step::kAtEnd && outcome != Step::kNoRoom) outcome = step;
  };
  // Older rows go first, and only one file is unpacked at a time.
  for (Entry& entry : entries_) {
    if (!entry.is_current && outcome == Step::kAtEnd) read(entry);
  }
  std::erase_if(entries_, [](const Entry& entry) { return !entry.tail; });
  if (outcome != Step::kAtEnd || following_.stop.raised()) return outcome;
  if (searched_at_) {
    OpenNextRotatedFile();
    return Step::kRead;
  }
  for (Entry& entry : entries_) {
    if (entry.is_current) read(entry);
  }
  std::erase_if(entries_, [](const Entry& entry) { return !entry.tail; });
  return outcome;
}

bool FollowedFiles::HasEnded(const Entry& entry) const {
  const LogFile& file = entry.tail->file();
  if (entry.is_current || file.is_compressed()) return file.is_compressed();
  const bool is_quiet =
      std::chrono::abs(WallClock() - std::max(entry.left_at, file.facts().modified)) >=
      kQuietAfterRotation;
  return entries_.size() > 2 * kMaxCurrentFiles ||
         (is_quiet && (has_current_text_ || file.facts().is_deleted));
}

Step FollowedFiles::ReadOne(Entry& entry) {
  const bool has_ended = HasEnded(entry);
  const Result<Step> step = entry.tail->Read(has_ended);
  if (following_.stop.raised()) return Step::kRead;  // That may have cut the unpacking short.
  const LogFile& file = entry.tail->file();
  if (step == Step::kCut) {
    GoOnInCopy(entry);
    return Step::kRead;
  }
  if (!step) {
    const std::string why = fmt::format("{} cannot be read: {}", NameOfLog(file), step.error());
    if (!has_ended) {
      following_.status.Warn(why);
      return Step::kAtEnd;
    }
    GiveUp(entry.tail->number(), CopyOfBookmark().swept_until, why);
  } else if (*step == Step::kAtEnd && has_ended) {
    Finish(entry.tail->number());
  } else {
    return *step;
  }
  entry.tail.reset();
  return Step::kAtEnd;
}

// logrotate's copytruncate has left the rest of the text in a copy.
void FollowedFiles::GoOnInCopy(Entry& entry) {
  const LogFile& cut = entry.tail->file();
  may_have_missed_files_ = true;
  ignored_.clear();
  if (!entry.tail->has_rows()) {
    // None of it was counted, so a copy is read like any other rotated file.
    entry.tail.reset();
    return;
  }
  std::optional<LogFile> best;
  for (const FoundFile& found :
       FindFilesNearby(following_.path, cut.facts().modified - kStampRounding, kMaxRotatedFiles)) {
    if (EntryFor(found.facts) != nullptr) continue;
    auto file = following_.Open(found.path);
    if (!file || file->head().empty()) continue;
    // Rows may have been read that came after the copy was made.
    const bool is_shorter_copy = cut.head().starts_with(file->head()) && ShowsARow(file->head());
    if (!file->head().starts_with(cut.head()) && !is_shorter_copy) continue;
    if (!best || std::pair(file->head().size(), !file->is_compressed()) >=
                     std::pair(best->head().size(), !best->is_compressed())) {
      best = *std::move(file);
    }
  }
  if (best) {
    entry.tail->MoveTo(*std::move(best));
    entry.is_current = false;
  } else if (!following_.stop.raised()) {
    GiveUp(entry.tail->number(), cut.facts().modified,
           fmt::format("{} was truncated, and no copy is beside it", NameOfLog(cut)));
    entry.tail.reset();
  }
}

void FollowedFiles::Finish(uint64_t number) {
  ignored_.clear();
  TimeRange unread = kNoTime;
  following_.rows.WithBookmark(following_.path, [&](Bookmark& bookmark) {
    const auto found = bookmark.files.find(number);
    if (found == bookmark.files.end()) return;
    FileMark& mark = found->second;
    mark.is_finished = true;
    for (const Stretch& stretch : mark.stretches) {
      if (!stretch.is_waiting()) continue;
      unread = unread.Hull({.from = std::max(stretch.first_tick, stretch.counted_before),
                            .to = stretch.last_tick + Duration(1)});
    }
    std::erase_if(mark.stretches, [](const Stretch& stretch) { return stretch.is_waiting(); });

    const auto is_done = [](const auto& numbered) {
      return numbered.second.is_finished && numbered.second.stretches.empty();
    };
    while (std::cmp_greater(std::ranges::count_if(bookmark.files, is_done), kMaxFinishedMarks))
      bookmark.files.erase(std::ranges::find_if(bookmark.files, is_done));
  });
  following_.sink.NoteGap({.range = unread, .reason = Shortfall::kDropped});
}

void FollowedFiles::GiveUp(uint64_t number, Time since, const std::string& why) {
  const Time now = WallClock();
  following_.sink.NoteGap({.range = {.from = std::min(since, now), .to = now + Duration(1)},
                           .reason = Shortfall::kDropped});
  following_.status.Warn(why + "; its last rows may be missing, and their time is marked as a gap");
  Finish(number);
}

}  // namespace hostgraph
