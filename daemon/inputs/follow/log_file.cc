#include "daemon/inputs/follow/log_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <chrono>
#include <span>
#include <string_view>
#include <utility>

#include "daemon/inputs/files/decompress.h"

namespace hostgraph {
namespace {

// CRC-64/XZ. It is stored, so it must never change.
uint64_t HeadChecksum(std::string_view head) {
  return boost::crc<64, 0x42f0e1eba9ea3693, UINT64_MAX, UINT64_MAX, true, true>(head.data(),
                                                                                head.size());
}

Result<size_t> ReadAt(int file, uint64_t offset, void* buffer, size_t bytes) {
  while (true) {
    const ssize_t count = pread(file, buffer, bytes, static_cast<off_t>(offset));
    if (count >= 0) return static_cast<size_t>(count);
    if (errno != EINTR) return tl::unexpected(LastSystemError());
  }
}

class PackedLog final : public ByteStream {
 public:
  PackedLog(int file, const StopSignal& stop) : file_(file), stop_(stop) {}

  Result<size_t> Read(std::span<uint8_t> buffer) override {
    if (IsStopped()) return Fail("stopped");
    auto count = ReadAt(file_, offset_, buffer.data(), buffer.size());
    offset_ += count.value_or(0);
    return count;
  }

  bool IsStopped() const override { return stop_.raised(); }

 private:
  int file_;
  const StopSignal& stop_;
  uint64_t offset_ = 0;
};

}  // namespace

FileFacts FileFacts::Of(const struct stat& status) {
  return {.device = status.st_dev,
          .inode = status.st_ino,
          .size = static_cast<uint64_t>(status.st_size),
          .modified = Time(std::chrono::seconds(status.st_mtim.tv_sec) +
                           std::chrono::nanoseconds(status.st_mtim.tv_nsec)),
          .is_deleted = status.st_nlink == 0};
}

Result<LogFile> LogFile::Open(const std::string& path, size_t unpacking_bytes,
                              const StopSignal& stop) {
  // Without O_NONBLOCK, opening a FIFO would wait for its writer.
  Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY));
  struct stat status{};
  if (!file.valid() || fstat(file.get(), &status) != 0) return tl::unexpected(LastSystemError());
  if (!S_ISREG(status.st_mode)) return Fail("it is no regular file");
  LogFile log(path, std::move(file), unpacking_bytes, stop);
  log.facts_ = FileFacts::Of(status);
  auto head = log.Read(0, kHeadBytes);
  if (!head) return tl::unexpected(head.error());
  log.is_compressed_ =
      LooksCompressed({reinterpret_cast<const uint8_t*>(head->data()), head->size()});
  if (log.is_compressed_ || head->starts_with('\0')) head = log.ReadPastHole();
  if (log.is_compressed_) {
    // Of one that is still being packed, too little may be there to tell which file it was.
    if (head && head->size() < kHeadBytes && log.unpacked_ && !log.unpacked_->error().empty())
      return tl::unexpected(log.unpacked_->error());
    log.unpacked_.reset();
  }
  if (!head) return tl::unexpected(head.error());
  log.head_ = *std::move(head);
  return log;
}

Result<std::string> LogFile::ReadPastHole() {
  if (!is_compressed_)
    hole_ = static_cast<uint64_t>(std::max<off_t>(lseek(file_.get(), 0, SEEK_DATA), 0));
  while (!stop_->raised()) {
    auto text = Read(hole_, kHeadBytes);
    if (!text || !text->starts_with('\0')) return text;
    hole_ += std::min(text->find_first_not_of('\0'), text->size());
  }
  return Fail("stopped");
}

Result<std::string> LogFile::Read(uint64_t offset, size_t bytes) {
  if (is_compressed_) return Unpack(offset, bytes);
  std::string text(bytes, '\0');
  size_t filled = 0;
  while (filled < bytes) {
    const auto count = ReadAt(file_.get(), offset + filled, &text[filled], bytes - filled);
    if (!count) return tl::unexpected(count.error());
    if (*count == 0) break;
    filled += *count;
  }
  text.resize(filled);
  return text;
}

Result<std::string> LogFile::Unpack(uint64_t offset, size_t bytes) {
  if (!unpacked_ || unpacked_->offset() > offset) {
    BlockReader packed(std::make_unique<PackedLog>(file_.get(), *stop_), KiB(64));
    packed.Fill(kHeadBytes);
    unpacked_.emplace(Decompress(std::move(packed), unpacking_bytes_), KiB(64));
  }
  unpacked_->Skip(offset - unpacked_->offset());
  unpacked_->Fill(bytes);
  const std::string_view text = AsText(unpacked_->available()).substr(0, bytes);
  // The whole lines before the damage come first.
  if (text.size() < bytes && text.find('\n') == std::string_view::npos &&
      !unpacked_->error().empty()) {
    return tl::unexpected(unpacked_->error());
  }
  return std::string(text);
}

bool LogFile::Refresh() {
  struct stat status{};
  if (is_compressed_ || fstat(file_.get(), &status) != 0) return true;
  const FileFacts facts = FileFacts::Of(status);
  if (facts == facts_) return true;
  auto head = Read(hole_, kHeadBytes);
  if (!head) return true;  // The next read will say why.
  if (facts.size < facts_.size || !head->starts_with(head_)) return false;
  facts_ = facts;
  head_ = *std::move(head);
  return true;
}

FileIdentity LogFile::Identity() const {
  return {.inode = facts_.inode,
          .head_bytes = head_.size(),
          .head_checksum = HeadChecksum(head_),
          .modified = facts_.modified};
}

bool LogFile::HasHeadOf(const FileMark& mark) const {
  const auto matches = [&](std::string_view head) {
    return mark.identity.head_bytes <= head.size() &&
           HeadChecksum(head.substr(0, mark.identity.head_bytes)) == mark.identity.head_checksum;
  };
  if (matches(head_)) return true;
  // Older bookmarks took the hole for the head. Their file had text before the place they reached.
  return hole_ > 0 && hole_ < mark.read_to.offset &&
         matches(std::string(std::min<uint64_t>(hole_, kHeadBytes), '\0') + head_);
}

Time LogFile::Born() const {
  struct statx status{};
  if (statx(file_.get(), "", AT_EMPTY_PATH, STATX_BTIME, &status) != 0 ||
      (status.stx_mask & STATX_BTIME) == 0)
    return Time::min();
  return Time(std::chrono::seconds(status.stx_btime.tv_sec) +
              std::chrono::nanoseconds(status.stx_btime.tv_nsec));
}

}  // namespace hostgraph
