#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "config/settings.h"
#include "core/model/bookmark.h"
#include "core/model/result.h"
#include "daemon/inputs/files/block_reader.h"
#include "daemon/system/descriptor.h"
#include "daemon/system/stop_signal.h"

namespace hostgraph {

struct FileFacts {
  static FileFacts Of(const struct stat& status);
  friend bool operator==(const FileFacts&, const FileFacts&) = default;

  bool IsSameFile(const FileFacts& other) const {
    return device == other.device && inode == other.inode;
  }

  uint64_t device = 0;
  uint64_t inode = 0;
  uint64_t size = 0;
  Time modified{};
  bool is_deleted = false;
};

// An open log, plain or compressed, whose text can be read at any offset.
class LogFile {
 public:
  static constexpr size_t kHeadBytes = KiB(4);

  // `stop` outlives it, and makes unpacking fail.
  static Result<LogFile> Open(const std::string& path, size_t unpacking_bytes,
                              const StopSignal& stop);

  // Fewer bytes only at the end. Going back in a compressed file unpacks it again.
  Result<std::string> Read(uint64_t offset, size_t bytes);

  // Looks at the file again. False, with nothing changed here, if it was cut or written over.
  bool Refresh();

  FileIdentity Identity() const;
  bool HasHeadOf(const FileMark& mark) const;

  // When the file was made. Time::min() if the file system does not say.
  Time Born() const;

  const std::string& path() const { return path_; }  // When it was opened.
  const std::string& head() const { return head_; }  // The start of its text, after any hole.
  const FileFacts& facts() const { return facts_; }
  bool is_compressed() const { return is_compressed_; }

 private:
  LogFile(std::string path, Descriptor file, size_t unpacking_bytes, const StopSignal& stop)
      : path_(std::move(path)),
        file_(std::move(file)),
        unpacking_bytes_(unpacking_bytes),
        stop_(&stop) {}

  Result<std::string> Unpack(uint64_t offset, size_t bytes);
  Result<std::string> ReadPastHole();

  std::string path_;
  Descriptor file_;
  size_t unpacking_bytes_;
  const StopSignal* stop_;
  FileFacts facts_;
  // A writer that keeps its offset when its file is truncated leaves this many zeros in front.
  uint64_t hole_ = 0;
  std::string head_;
  bool is_compressed_ = false;
  std::optional<BlockReader> unpacked_;
};

}  // namespace hostgraph
