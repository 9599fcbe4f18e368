#include "daemon/storage/history/folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <filesystem>

#include "config/small_file.h"
#include "core/model/text.h"
#include "daemon/storage/history/progress_file.h"

namespace hostgraph {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kVersionLine = "hostgraph history format ";
constexpr std::string_view kResolutionLine = "resolution ";

// Says that creating the store has begun, so that a crash meanwhile does not look like damage.
constexpr const char* kUnfinished = "FORMAT.new";
constexpr const char* kUpgraded = "FORMAT.next";
constexpr const char* kUnfinishedCopy = "COPY.unfinished";
constexpr const char* kReplacementSuffix = ".next";

bool Has(const std::string& path, const char* name) {
  std::error_code ignored;
  return fs::exists(fs::path(path) / name, ignored);
}

bool HasOnlyAnUnfinishedStore(const std::string& path) {
  if (Has(path, "FORMAT") || Has(path, kUnfinishedCopy)) return false;
  if (Has(path, kUnfinished)) return true;
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(path, error)) {
    if (entry.path().filename() != "lost+found") return false;
  }
  return true;
}

bool LiesWithin(const std::string& path, const std::string& folder) {
  std::error_code ignored;
  for (fs::path part = fs::weakly_canonical(fs::absolute(path, ignored), ignored);
       part.has_relative_path(); part = part.parent_path()) {
    if (fs::equivalent(part, folder, ignored)) return true;
  }
  return false;
}

std::string ExplainWriteError(std::error_code error) {
  if (error != std::errc::read_only_file_system && error != std::errc::permission_denied &&
      error != std::errc::operation_not_permitted) {
    return error.message();
  }
  return error.message() +
         ". The folder must be this user's own, and under systemd the unit's StateDirectory= or "
         "ReadWritePaths= must name it. To only read a history, use 'hostgraph open'";
}

std::error_code LastErrorCode() { return {errno, std::generic_category()}; }

}  // namespace

Result<HistoryFolder> HistoryFolder::Claim(const std::string& path, Duration resolution) {
  HistoryFolder folder;
  folder.format_ = {.version = kFormatVersion, .resolution = resolution};
  Result<> done = folder.Lock(path);
  folder.is_new_ = HasOnlyAnUnfinishedStore(path);
  if (done) done = folder.is_new_ ? folder.MakePrivate() : folder.ReadFormat(resolution);
  if (done && folder.is_new_) done = folder.WriteLabelAs(kUnfinished);
  return done.map([&] { return std::move(folder); });
}

Result<HistoryFolder> HistoryFolder::ClaimForReading(const std::string& path, Duration resolution) {
  auto lock = LockForReading(path);
  if (!lock) return tl::unexpected(lock.error());
  HistoryFolder folder;
  folder.path_ = path;
  folder.lock_ = *std::move(lock);
  return folder.ReadFormat(resolution).map([&] { return std::move(folder); });
}

Result<Descriptor> HistoryFolder::LockForReading(const std::string& path) {
  Descriptor lock(open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!lock.valid()) return tl::unexpected(LastSystemError());
  // A file system without locks cannot have a writer either.
  if (flock(lock.get(), LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    return Fail("another hostgraph is writing to it; stop that one, or use a backup");
  return lock;
}

Result<HistoryFolder> HistoryFolder::ClaimForCopy(const std::string& source,
                                                  const std::string& path) {
  if (LiesWithin(path, source)) return Fail("the target lies in the history; name a new folder");
  if (LiesWithin(source, path)) return Fail("the history lies in the target; name a new folder");
  // A history that was copied over an unfinished backup has both files.
  const auto is_free = [&] {
    return (Has(path, kUnfinishedCopy) && !Has(path, "FORMAT")) || HasOnlyAnUnfinishedStore(path);
  };
  HistoryFolder folder;
  Result<> done = folder.Lock(path);
  if (!is_free()) return Fail("the target is not empty; name a new folder");
  if (done) done = folder.MakePrivate();
  if (done) done = folder.WriteFile(kUnfinishedCopy, "");
  if (!done) return tl::unexpected(done.error());
  folder.RemoveStore();
  if (mkdirat(folder.lock_.get(), "db", S_IRWXU) != 0) return tl::unexpected(LastSystemError());
  return folder;
}

Result<> HistoryFolder::FinishCopy(Format format) {
  const Descriptor database(open(DatabaseIn(path_).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (fsync(database.get()) != 0) return tl::unexpected(LastSystemError());
  format_ = format;
  return WriteLabelAs(kUnfinishedCopy, format.version).and_then([&] {
    return RenameToLabel(kUnfinishedCopy);
  });
}

void HistoryFolder::DiscardCopy() const {
  RemoveStore();
  if (!Has(path_, "db")) unlinkat(lock_.get(), kUnfinishedCopy, 0);
}

void HistoryFolder::RemoveStore() const {
  const std::string progress = ProgressFile::kName;
  std::error_code ignored;
  for (const std::string& name : {std::string("db"), std::string("sums"), std::string(kUnfinished),
                                  progress, progress + kReplacementSuffix}) {
    fs::remove_all(fs::path(path_) / name, ignored);
  }
}

std::string HistoryFolder::CureForDamage(const std::string& path) {
  return fmt::format(
      "If it is damaged, 'hostgraph repair {} NEW_FOLDER' saves what is left; or restore a backup",
      path);
}

Result<> HistoryFolder::Lock(const std::string& path) {
  path_ = path;
  std::error_code error;
  fs::create_directories(path, error);
  lock_ = Descriptor(open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!lock_.valid()) return tl::unexpected(ExplainWriteError(error ? error : LastErrorCode()));
  if (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0)
    return Fail("another hostgraph is using it; stop that one, or choose another folder");
  return {};
}

Result<> HistoryFolder::ReadFormat(Duration resolution) {
  const auto stored = Inspect(path_);
  if (!stored) return tl::unexpected(stored.error());
  format_ = *stored;
  if (stored->resolution == resolution) return {};
  return Fail(
      "it was written with a resolution of {}, not {}; set that again, or choose another "
      "history.dir",
      FormatDuration(stored->resolution), FormatDuration(resolution));
}

Result<> HistoryFolder::MakePrivate() const {
  if (fchmod(lock_.get(), S_IRWXU) == 0) return {};
  return Fail("cannot write to it: {}", ExplainWriteError(LastErrorCode()));
}

Result<HistoryFolder::Format> HistoryFolder::Inspect(const std::string& path) {
  const auto text = ReadSmallFile(path + "/FORMAT", 4096);
  if (!text && Has(path, kUnfinishedCopy))
    return Fail("it is a backup or repair that did not finish; run that command again");
  if (!text && Has(path, ProgressFile::kName))
    return Fail("{}. {}", text.error(), CureForDamage(path));
  if (!text && HasOnlyAnUnfinishedStore(path))
    return Fail("there is no history in it: {}", text.error());
  if (!text) return Fail("it is neither empty nor a history: {}", text.error());
  const std::vector<std::string_view> lines = Split(*text, '\n');
  const auto version = lines[0].starts_with(kVersionLine)
                           ? ParseDecimal(lines[0].substr(kVersionLine.size()))
                           : std::nullopt;
  if (version > kFormatVersion) {
    return Fail(
        "it has format {} from a newer hostgraph, and this one reads up to format {}; upgrade",
        *version, kFormatVersion);
  }
  if (version && lines.size() > 1 && lines[1].starts_with(kResolutionLine)) {
    if (auto resolution = ParseDuration(lines[1].substr(kResolutionLine.size())))
      return Format{.version = *version, .resolution = *resolution};
  }
  if (Has(path, ProgressFile::kName))
    return Fail("its FORMAT file is not understood. {}", CureForDamage(path));
  return Fail("its FORMAT file is damaged; copy it from a backup, or choose another history.dir");
}

Result<> HistoryFolder::Label() { return RenameToLabel(kUnfinished); }

Result<> HistoryFolder::UpgradeLabel() {
  if (format_.version == kFormatVersion) return {};
  return WriteLabelAs(kUpgraded).and_then([&] { return RenameToLabel(kUpgraded); });
}

Result<> HistoryFolder::WriteLabelAs(const std::string& name, uint64_t version) const {
  return WriteFile(name, fmt::format("{}{}\n{}{}\n", kVersionLine, version, kResolutionLine,
                                     FormatDuration(format_.resolution)));
}

Result<> HistoryFolder::RenameToLabel(const char* name) {
  if (renameat(lock_.get(), name, lock_.get(), "FORMAT") != 0 || fsync(lock_.get()) != 0) {
    return tl::unexpected(LastSystemError());
  }
  is_new_ = false;
  format_.version = kFormatVersion;
  return {};
}

Result<> HistoryFolder::Replace(const std::string& name, std::string_view content) const {
  const std::string next = name + kReplacementSuffix;
  if (auto written = WriteFile(next, content); !written) return written;
  if (renameat(lock_.get(), next.c_str(), lock_.get(), name.c_str()) == 0) return {};
  return Fail("cannot write to it: {}", LastSystemError());
}

bool HistoryFolder::CanWrite(size_t bytes) const {
  const bool written = WriteFile("probe", std::string(bytes, 'x')).has_value();
  unlinkat(lock_.get(), "probe", 0);
  return written;
}

std::optional<std::map<std::string, size_t>> HistoryFolder::FilesIn(const std::string& folder) {
  std::map<std::string, size_t> files;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    std::error_code is_gone;
    const size_t bytes = entry->file_size(is_gone);
    if (!is_gone) files.emplace(entry->path().filename(), bytes);
  }
  if (error) return std::nullopt;
  return files;
}

std::optional<size_t> HistoryFolder::BytesIn(const std::string& folder) {
  const auto files = FilesIn(folder);
  if (!files) return std::nullopt;
  size_t bytes = 0;
  for (const auto& [name, size] : *files) bytes += size;
  return bytes;
}

Result<> HistoryFolder::WriteFile(const std::string& name, std::string_view content) const {
  const Descriptor file(openat(lock_.get(), name.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC,
                               S_IRUSR | S_IWUSR));
  if (file.valid()) errno = ENOSPC;  // What a short write means.
  if (!file.valid() || write(file.get(), content.data(), content.size()) != std::ssize(content) ||
      fsync(file.get()) != 0) {
    return Fail("cannot write to it: {}", LastSystemError());
  }
  return {};
}

}  // namespace hostgraph
