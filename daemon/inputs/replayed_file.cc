#include "daemon/inputs/replayed_file.h"

#include "daemon/inputs/file_formats.h"

namespace hostgraph {

ReplayedFile::ReplayedFile(std::string path, ReadOptions options, SourceStatus& status,
                           const StopSignal& stop, std::atomic<uint64_t>& read_bytes)
    : path_(std::move(path)),
      options_(std::move(options)),
      status_(status),
      stop_(stop),
      read_bytes_(read_bytes),
      batch_{.source = status.id()} {
  options_.decoding.warn = [&status, &stop](const std::string& text) {
    if (!stop.raised()) status.Warn(text);
  };
}

Result<> ReplayedFile::Probe() {
  if (!IsRereadable(path_)) return {};
  // A look ahead leaves no trace: no warning, no progress, and nothing learned of exporters.
  ReadOptions options = options_;
  options.decoding = {};
  std::atomic<uint64_t> uncounted = 0;
  const auto reader = Open(options, uncounted);
  if (!reader) return tl::unexpected(reader.error());
  PacketBatch first;
  if (!(*reader)->ReadsAhead()) (*reader)->Read(first);
  // With two packets, one stray stamp cannot make the file wait past its turn.
  if (first.packets.size() >= 2) start_ = std::min(first.packets[0].time, first.packets[1].time);
  probed_ = true;
  return {};
}

Result<> ReplayedFile::Refill() {
  if (!reader_ && !ended_) {
    auto reader = Open(options_, read_bytes_);
    if (!reader && !probed_ && !stop_.raised()) return tl::unexpected(reader.error());
    if (reader) {
      reader_ = *std::move(reader);
    } else {
      options_.decoding.warn(reader.error());
      ended_ = true;
    }
  }
  while (pending().empty() && !ended_) {
    batch_.Clear();
    taken_ = 0;
    ended_ = !reader_->Read(batch_);
    status_.Count(batch_);
    advisor_.Observe(batch_.packets, ended_, options_.decoding);
    strays_.Filter(batch_.packets);
    if (ended_) strays_.Finish(batch_.packets);
  }
  if (done()) {
    reader_.reset();
    batch_ = {};
    taken_ = 0;
    status_.SetState(SourceState::kDone);
  }
  return {};
}

Result<std::unique_ptr<PacketReader>> ReplayedFile::Open(const ReadOptions& options,
                                                         std::atomic<uint64_t>& read_bytes) const {
  auto stream = OpenFile(path_, stop_, read_bytes);
  auto reader =
      stream ? OpenPacketReader(*std::move(stream), options) : tl::unexpected(stream.error());
  if (!reader) return Fail("cannot read {}: {}", status_.name(), reader.error());
  return reader;
}

}  // namespace hostgraph
