#include "daemon/storage/history/backup.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <boost/range/adaptor/reversed.hpp>
#include <filesystem>
#include <map>
#include <vector>

#include "config/settings.h"
#include "core/model/text.h"
#include "daemon/storage/history/checked_store.h"
#include "daemon/storage/history/database_files.h"
#include "daemon/storage/history/folder.h"
#include "daemon/storage/history/progress_file.h"

namespace hostgraph {
namespace {

constexpr int kTries = 200;

// A file as far as it had been written when it was opened. It stays readable if it is deleted.
class HeldFile {
 public:
  explicit HeldFile(std::string path)
      : path_(std::move(path)), file_(open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {
    struct stat status{};
    if (exists() ? fstat(file_.get(), &status) != 0 : errno != ENOENT) ThrowAbout(path_);
    size_ = static_cast<size_t>(status.st_size);
  }

  bool exists() const { return file_.valid(); }
  size_t size() const { return size_; }

  // Removes an earlier copy if the file does not exist.
  void CopyInto(const std::string& folder) const {
    const std::string target = folder / std::filesystem::path(path_).filename();
    unlink(target.c_str());
    if (!exists()) return;
    const Descriptor copy(
        open(target.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR));
    if (!copy.valid()) ThrowAbout(target);
    std::string buffer(std::min(size_, MiB(1)), '\0');
    for (size_t done = 0; done < size_;) {
      errno = ENODATA;  // What reading nothing means.
      const ssize_t got = pread(file_.get(), buffer.data(), std::min(buffer.size(), size_ - done),
                                static_cast<off_t>(done));
      if (got <= 0) ThrowAbout(path_);
      const ssize_t written = write(copy.get(), buffer.data(), static_cast<size_t>(got));
      if (written <= 0) ThrowAbout(target);
      done += static_cast<size_t>(written);
    }
    if (fsync(copy.get()) != 0) ThrowAbout(target);
  }

 private:
  [[noreturn]] static void ThrowAbout(const std::string& path) {
    throw StorageError(fmt::format("{}: {}", path, LastSystemError()));
  }

  std::string path_;
  Descriptor file_;
  size_t size_ = 0;
};

// Copies a store file by file, so that it holds only a few open. A finished table file never
// changes, so each try copies only those that the one before has not.
class StoreCopier {
 public:
  StoreCopier(std::string source, std::string target)
      : source_(std::move(source)),
        target_(std::move(target)),
        from_(HistoryFolder::DatabaseIn(source_)),
        to_(HistoryFolder::DatabaseIn(target_)) {}

  // False if the writer got in the way.
  bool Try() {
    // First, so that it cannot be ahead of the rest.
    const HeldFile progress(source_ + '/' + ProgressFile::kName);
    const std::string before = ManifestState();
    const DatabaseFiles files = DatabaseFiles::In(from_);
    std::vector<HeldFile> growing;
    growing.emplace_back(from_ + "/CURRENT");
    if (const std::string name = CurrentManifest(from_); !name.empty())
      growing.emplace_back(from_ + '/' + name);
    for (const auto& [number, name] : files.logs) growing.emplace_back(from_ + '/' + name);
    const bool was_steady = ManifestState() == before;
    const bool has_all_tables = CopyTables(files);
    if (!was_steady || (!has_all_tables && ManifestState() != before)) return false;
    for (const HeldFile& file : growing) file.CopyInto(to_);
    progress.CopyInto(target_);
    return true;
  }

  // Those that were half written, or that the writer has replaced since an earlier try.
  void RemoveTablesExcept(const std::vector<uint64_t>& needed) const {
    DatabaseFiles files = DatabaseFiles::In(to_);
    for (const uint64_t number : needed) files.tables.erase(number);
    for (const auto& [number, name] : files.tables) unlink((to_ + '/' + name).c_str());
  }

 private:
  // Changes whenever RocksDB adds or removes a file.
  std::string ManifestState() const {
    const std::string name = CurrentManifest(from_);
    std::error_code ignored;
    return fmt::format("{} {}", name, std::filesystem::file_size(from_ + '/' + name, ignored));
  }

  // Newest first, as those are the ones that compaction soon replaces. Returns whether none had
  // gone.
  bool CopyTables(const DatabaseFiles& files) {
    std::erase_if(copied_, [&](const auto& copy) {
      return !files.tables.contains(copy.first) &&
             unlink((to_ + '/' + copy.second.name).c_str()) == 0;
    });
    bool has_all = true;
    for (const auto& [number, name] : boost::adaptors::reverse(files.tables)) {
      const HeldFile table(from_ + '/' + name);
      const auto copy = copied_.find(number);
      has_all = has_all && table.exists();
      if (!table.exists() || (copy != copied_.end() && copy->second.size == table.size())) continue;
      table.CopyInto(to_);
      copied_[number] = {.name = name, .size = table.size()};
    }
    return has_all;
  }

  struct Copy {
    std::string name;
    size_t size = 0;
  };

  std::string source_;
  std::string target_;
  std::string from_;
  std::string to_;
  std::map<uint64_t, Copy> copied_;
};

// A sum that does not go with the copied journal is never used, so any moment's will do. One that
// cannot be copied is made anew by whoever goes on from the backup.
void CopySums(const std::string& source, const std::string& target) {
  const std::filesystem::path from = HistoryFolder::SumsIn(source);
  const std::filesystem::path to = HistoryFolder::SumsIn(target);
  const auto files = HistoryFolder::FilesIn(from);
  if (!files || mkdir(to.c_str(), S_IRWXU) != 0) return;
  for (const auto& [name, bytes] : *files) {
    try {
      HeldFile(from / name).CopyInto(to);
    } catch (const StorageError&) {
      unlink((to / name).c_str());
    }
  }
}

void CopyAndCheck(const std::string& source, const std::string& target, Duration resolution) {
  StoreCopier copier(source, target);
  for (int tries = 1; !copier.Try(); ++tries) {
    if (tries == kTries) throw StorageError("it changes too fast to be copied; try again");
  }
  try {
    const CheckedStore copy = CheckedStore::Open(target, {}, resolution, NeverStop);
    copy.database->VerifyChecksums();
    copier.RemoveTablesExcept(copy.database->TableNumbers());
  } catch (const StorageError& error) {
    throw StorageError(fmt::format("the copy fails its check: {}. {}", error.what(),
                                   HistoryFolder::CureForDamage(source)));
  }
}

}  // namespace

Result<> BackUpHistory(const std::string& source, const std::string& target) {
  const auto fail = [&](std::string_view cause) {
    return Fail("cannot back up {} to {}: {}", Printable(source), Printable(target),
                Printable(cause));
  };
  const auto format = HistoryFolder::Inspect(source);
  if (!format) return fail(format.error());
  auto folder = HistoryFolder::ClaimForCopy(source, target);
  if (!folder) return fail(folder.error());
  Result<> done;
  try {
    CopyAndCheck(source, target, format->resolution);
    CopySums(source, target);
    // Read again, as the daemon may have upgraded it meanwhile.
    done = folder->FinishCopy(HistoryFolder::Inspect(source).value_or(*format));
  } catch (const StorageError& error) {
    done = Fail("{}", error.what());
  }
  if (done) return {};
  folder->DiscardCopy();
  return fail(done.error());
}

}  // namespace hostgraph
