#include "daemon/extract/capture_files.h"

#include <fmt/format.h>

#include <atomic>
#include <filesystem>
#include <memory>
#include <utility>

#include "core/model/text.h"
#include "daemon/inputs/file_formats.h"
#include "daemon/inputs/replayed_folder.h"
#include "daemon/inputs/source/source_table.h"

namespace hostgraph {
namespace {

constexpr std::string_view kLogHasNoPackets = "it is a log, and logs hold no packets";

class FrameReading {
 public:
  FrameReading(const Settings& settings, FrameVisitor visit) : settings_(settings), visit_(visit) {}

  Result<> ReadFile(const std::string& path, SourceStatus& status) {
    const auto reader = Open(path, [&](const std::string& text) { status.Warn(text); });
    if (!reader) return Fail("cannot read {}: {}", status.name(), reader.error());
    if (!(*reader)->IsLog()) return ReadToEnd(**reader);
    status.Warn(std::string(kLogHasNoPackets));
    return {};
  }

  Result<> ReadFolder(const std::string& path, SourceStatus& status) {
    ReplayedFolder folder(path, status);
    const auto files = folder.ListFiles();
    if (!files) return tl::unexpected(files.error());
    for (const std::string& file : *files) {
      const auto reader = Open(file, [&](const std::string& text) { folder.Warn(file, text); });
      if (!reader) {
        folder.PassOver(file, reader.error());
      } else if ((*reader)->IsLog()) {
        folder.Warn(file, std::string(kLogHasNoPackets));
      } else if (auto read = ReadToEnd(**reader); !read) {
        return read;
      }
    }
    return folder.Conclude();
  }

  bool met_capture() const { return met_capture_; }

 private:
  Result<std::unique_ptr<PacketReader>> Open(const std::string& path, WarningSink warn) {
    ReadOptions options{.filter = settings_.capture.filter, .edge_list = settings_.edge_list};
    options.decoding.warn = std::move(warn);
    options.decoding.take_frame = [this](Time time, uint32_t link_type, Frame frame) {
      if (visited_) visited_ = visit_({.time = time, .link_type = link_type, .frame = frame});
    };
    auto stream = OpenFile(path, never_, read_bytes_);
    if (!stream) return tl::unexpected(stream.error());
    return OpenPacketReader(*std::move(stream), options);
  }

  Result<> ReadToEnd(PacketReader& reader) {
    met_capture_ = true;
    PacketBatch batch;
    while (visited_ && reader.Read(batch)) batch.Clear();
    return visited_;
  }

  const Settings& settings_;
  FrameVisitor visit_;
  StopSignal never_;
  std::atomic<uint64_t> read_bytes_ = 0;
  Result<> visited_;
  bool met_capture_ = false;
};

}  // namespace

Result<std::vector<std::string>> ForEachFrameOf(std::span<const CaptureInput> inputs,
                                                const Settings& settings, FrameVisitor visit) {
  FrameReading reading(settings, visit);
  SourceTable sources;
  for (const CaptureInput& input : inputs) {
    SourceStatus& status = sources.Add(input.name, "file");
    std::error_code ignored;
    const bool is_folder = input.path != "-" && std::filesystem::is_directory(input.path, ignored);
    const auto read =
        is_folder ? reading.ReadFolder(input.path, status) : reading.ReadFile(input.path, status);
    if (!read) return tl::unexpected(read.error());
  }
  if (!reading.met_capture())
    return Fail("there are only logs to read, and logs hold no packets; give a capture");
  std::vector<std::string> warnings;
  for (const SourceReport& source : sources.Reports()) {
    if (!source.warning.empty())
      warnings.push_back(fmt::format("{}: {}", source.name, source.warning));
  }
  return warnings;
}

}  // namespace hostgraph
