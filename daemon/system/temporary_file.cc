#include "daemon/system/temporary_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>

namespace hostgraph {
namespace {

constexpr size_t kTemporaryBlockBytes = size_t{256} << 10;

auto TemporaryFileFailure() {
  const std::string cause = LastSystemError();
  return Fail("$TMPDIR cannot keep a temporary file: {}", cause);
}

}  // namespace

Result<TemporaryFile> TemporaryFile::Create() {
  std::error_code error;
  std::string path = std::filesystem::temp_directory_path(error) / "hostgraph-XXXXXX";
  if (error) return Fail("$TMPDIR is no folder for a temporary file: {}", error.message());
  Descriptor file(mkostemp(path.data(), O_CLOEXEC));
  if (!file.valid()) return TemporaryFileFailure();
  unlink(path.c_str());
  return TemporaryFile(std::move(file));
}

uint64_t TemporaryFile::FreeBytes() {
  std::error_code ignored;
  return std::filesystem::space(std::filesystem::temp_directory_path(ignored), ignored).available;
}

Result<> TemporaryFile::Append(std::span<const uint8_t> bytes) {
  size_ += bytes.size();
  if (unwritten_.size() + bytes.size() >= kTemporaryBlockBytes)
    return Flush().and_then([&] { return Write(bytes); });
  unwritten_.insert(unwritten_.end(), bytes.begin(), bytes.end());
  return {};
}

Result<> TemporaryFile::Flush() {
  return Write(unwritten_).map([&] { unwritten_.clear(); });
}

Result<> TemporaryFile::ReadAt(uint64_t offset, std::span<uint8_t> bytes) const {
  errno = EIO;  // What a short read means.
  if (std::cmp_not_equal(pread(file_.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset)),
                         bytes.size()))
    return TemporaryFileFailure();
  return {};
}

std::string TemporaryFile::path() const { return fmt::format("/proc/self/fd/{}", file_.get()); }

Result<> TemporaryFile::Write(std::span<const uint8_t> bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(file_.get(), bytes.data(), bytes.size());
    if (count < 0) return TemporaryFileFailure();
    bytes = bytes.subspan(static_cast<size_t>(count));
  }
  return {};
}

}  // namespace hostgraph
