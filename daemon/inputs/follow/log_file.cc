#include "daemon/inputs/follow/log_file.h"

#include <fcntl.h>
#include <unistd.h>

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

Result<LogFile> LogFile::Open(const std::string& path, const StopSignal& stop) {
  // Without O_NONBLOCK, opening a FIFO would wait for its writer.
  Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY));
  struct stat status{};
  if (!file.valid() || fstat(file.get(), &status) != 0) return tl::unexpected(LastSystemError());
  if (!S_ISREG(status.st_mode)) return Fail("it is no regular file");
  LogFile log(path, std::move(file), stop);
  log.facts_ = FileFacts::Of(status);
  auto head = log.Read(0, kHeadBytes);
  if (head && LooksCompressed({reinterpret_cast<const uint8_t*>(head->data()), head->size()})) {
    log.is_compressed_ = true;
    head = log.Read(0, kHeadBytes);
    // Of one that is still being packed, too little may be there to tell which file it was.
    if (head && head->size() < kHeadBytes && log.unpacked_ && !log.unpacked_->error().empty())
      return tl::unexpected(log.unpacked_->error());
    log.unpacked_.reset();
  }
  if (!head) return tl::unexpected(head.error());
  log.head_ = *std::move(head);
  return log;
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
    unpacked_.emplace(Decompress(std::move(packed), kUnpackingBytes), KiB(64));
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
  auto head = Read(0, kHeadBytes);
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

bool LogFile::HasHeadOf(const FileIdentity& identity) const {
  return identity.head_bytes <= head_.size() &&
         HeadChecksum(std::string_view(head_).substr(0, identity.head_bytes)) ==
             identity.head_checksum;
}

}  // namespace hostgraph
