#include "daemon/inputs/files/byte_stream.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "daemon/system/descriptor.h"

namespace hostgraph {
namespace {

class FileStream final : public ByteStream {
 public:
  FileStream(Descriptor file, bool may_stall, const StopSignal& stop,
             std::atomic<uint64_t>& read_bytes)
      : file_(std::move(file)), may_stall_(may_stall), stop_(stop), read_bytes_(read_bytes) {}

  Result<size_t> Read(std::span<uint8_t> buffer) override {
    while (may_stall_ ? stop_.AwaitInput(file_.get()) : !stop_.raised()) {
      const ssize_t count = read(file_.get(), buffer.data(), buffer.size());
      if (count > 0) read_bytes_ += count;
      if (count >= 0) return static_cast<size_t>(count);
      if (errno != EINTR && errno != EAGAIN) return tl::unexpected(LastSystemError());
    }
    return 0;
  }

  bool IsStopped() const override { return stop_.raised(); }

 private:
  Descriptor file_;
  bool may_stall_;
  const StopSignal& stop_;
  std::atomic<uint64_t>& read_bytes_;
};

}  // namespace

bool IsRereadable(const std::string& path) {
  struct stat status{};
  // For a path that does not exist, the first attempt to open it will say so.
  return path != "-" &&
         (stat(path.c_str(), &status) != 0 || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode));
}

Result<std::unique_ptr<ByteStream>> OpenFile(const std::string& path, const StopSignal& stop,
                                             std::atomic<uint64_t>& read_bytes) {
  // Without O_NONBLOCK, opening a FIFO would wait for its writer.
  Descriptor file(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                              : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  if (!file.valid()) return tl::unexpected(LastSystemError());
  posix_fadvise(file.get(), 0, 0, POSIX_FADV_SEQUENTIAL);
  return std::make_unique<FileStream>(std::move(file), !IsRereadable(path), stop, read_bytes);
}

}  // namespace hostgraph
