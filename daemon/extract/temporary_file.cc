#include "daemon/extract/temporary_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <cstdlib>
#include <filesystem>

#include "core/model/text.h"
#include "daemon/inputs/files/byte_stream.h"

namespace hostgraph {
namespace {

constexpr size_t kTemporaryBlockBytes = size_t{256} << 10;

auto TemporaryFileFailure() {
  const std::string cause = LastSystemError();
  return Fail("cannot keep the packets in $TMPDIR meanwhile: {}", cause);
}

}  // namespace

Result<TemporaryFile> TemporaryFile::Create() {
  std::error_code error;
  std::string path = std::filesystem::temp_directory_path(error) / "hostgraph-XXXXXX";
  if (error)
    return Fail("$TMPDIR is no folder to keep the packets in meanwhile: {}", error.message());
  Descriptor file(mkostemp(path.data(), O_CLOEXEC));
  if (!file.valid()) return TemporaryFileFailure();
  unlink(path.c_str());
  return TemporaryFile(std::move(file));
}

Result<TemporaryFile> TemporaryFile::CopyOf(const std::string& pipe) {
  const StopSignal never;
  std::atomic<uint64_t> read_bytes = 0;
  const auto stream = OpenFile(pipe, never, read_bytes);
  if (!stream) return Fail("cannot read {}: {}", Printable(pipe), stream.error());
  auto copy = Create();
  std::vector<uint8_t> block(kTemporaryBlockBytes);
  while (copy) {
    const auto count = (*stream)->Read(block);
    if (!count) return Fail("cannot read {}: {}", Printable(pipe), count.error());
    const auto kept = *count == 0 ? copy->Flush() : copy->Append(std::span(block).first(*count));
    if (!kept) return tl::unexpected(kept.error());
    if (*count == 0) break;
  }
  return copy;
}

Result<> TemporaryFile::Append(std::span<const uint8_t> bytes) {
  unwritten_.insert(unwritten_.end(), bytes.begin(), bytes.end());
  size_ += bytes.size();
  return unwritten_.size() >= kTemporaryBlockBytes ? Flush() : Result<>();
}

Result<> TemporaryFile::Flush() {
  for (std::span<const uint8_t> rest = unwritten_; !rest.empty();) {
    const ssize_t count = write(file_.get(), rest.data(), rest.size());
    if (count < 0) return TemporaryFileFailure();
    rest = rest.subspan(static_cast<size_t>(count));
  }
  unwritten_.clear();
  return {};
}

Result<> TemporaryFile::ReadAt(uint64_t offset, std::span<uint8_t> bytes) const {
  errno = EIO;  // What a short read means.
  if (std::cmp_not_equal(pread(file_.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset)),
                         bytes.size()))
    return TemporaryFileFailure();
  return {};
}

std::string TemporaryFile::path() const { return fmt::format("/proc/self/fd/{}", file_.get()); }

}  // namespace hostgraph
