#include "daemon/storage/history/folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <filesystem>

#include "config/small_file.h"
#include "core/model/text.h"

namespace hostgraph {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kVersionLine = "hostgraph history format ";
constexpr std::string_view kResolutionLine = "resolution ";

// Says that creating the store has begun, so that a crash meanwhile does not look like damage.
constexpr const char* kUnfinished = "FORMAT.new";
constexpr const char* kUpgraded = "FORMAT.next";

bool HasOnlyAnUnfinishedStore(const std::string& path) {
  std::error_code error;
  if (fs::exists(fs::path(path) / kUnfinished, error)) return true;
  for (const auto& entry : fs::directory_iterator(path, error)) {
    if (entry.path().filename() != "lost+found") return false;
  }
  return true;
}

}  // namespace

Result<HistoryFolder> HistoryFolder::Claim(const std::string& path, Duration resolution) {
  HistoryFolder folder;
  folder.path_ = path;
  folder.format_ = {.version = kFormatVersion, .resolution = resolution};
  std::error_code error;
  fs::create_directories(path, error);
  folder.lock_ = Descriptor(open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!folder.lock_.valid()) return Fail("{}", error ? error.message() : LastSystemError());
  if (flock(folder.lock_.get(), LOCK_EX | LOCK_NB) != 0) {
    return Fail("another hostgraph is using it; stop that one, or choose another history.dir");
  }
  folder.is_new_ = !fs::exists(path + "/FORMAT", error) && HasOnlyAnUnfinishedStore(path);
  if (!folder.is_new_) {
    const auto stored = Inspect(path);
    if (!stored) return tl::unexpected(stored.error());
    folder.format_ = *stored;
    if (stored->resolution != resolution) {
      return Fail(
          "it was written with a resolution of {}, not {}; set that again, or choose another "
          "history.dir",
          FormatDuration(stored->resolution), FormatDuration(resolution));
    }
  }
  if (fchmod(folder.lock_.get(), S_IRWXU) != 0)
    return Fail("cannot make it private: {}", LastSystemError());
  if (folder.is_new_) {
    if (const auto begun = folder.WriteLabelAs(kUnfinished); !begun)
      return tl::unexpected(begun.error());
  }
  return folder;
}

Result<HistoryFolder::Format> HistoryFolder::Inspect(const std::string& path) {
  const auto text = ReadSmallFile(path + "/FORMAT", 4096);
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
  return Fail("its FORMAT file is damaged; restore a backup, or choose another history.dir");
}

Result<> HistoryFolder::Label() { return RenameToLabel(kUnfinished); }

Result<> HistoryFolder::UpgradeLabel() {
  if (format_.version == kFormatVersion) return {};
  return WriteLabelAs(kUpgraded).and_then([&] { return RenameToLabel(kUpgraded); });
}

Result<> HistoryFolder::WriteLabelAs(const std::string& name) const {
  return WriteFile(name, fmt::format("{}{}\n{}{}\n", kVersionLine, kFormatVersion, kResolutionLine,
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

bool HistoryFolder::CanWrite(size_t bytes) const {
  const bool written = WriteFile("probe", std::string(bytes, 'x')).has_value();
  unlinkat(lock_.get(), "probe", 0);
  return written;
}

size_t HistoryFolder::DiskBytes() const {
  size_t bytes = 0;
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(DatabaseIn(path_), error)) {
    const auto size = entry.file_size(error);
    if (!error) bytes += size;
  }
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
