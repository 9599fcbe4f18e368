#include "daemon/extract/extraction.h"

#include <algorithm>

#include "daemon/extract/capture_encoder.h"

namespace hostgraph {
namespace {

// Of memory_limit: a frame's entry in the spool, its note if it is a fragment, and the labeller's
// share.
constexpr size_t kMemoryPerFrame = 256;

}  // namespace

Result<Extraction> Extraction::Of(std::span<const CaptureInput> inputs,
                                  const PacketSelection& selection, const Settings& settings) {
  auto file = TemporaryFile::Create();
  if (!file) return tl::unexpected(file.error());
  FrameSpool spool(*std::move(file), settings.memory_limit / kMemoryPerFrame);
  auto warnings = ForEachFrameOf(inputs, settings, [&](const CapturedFrame& captured) {
    bool matters = false;
    ForEachPacketIn(captured, settings, [&](const FramedPacket& found) {
      matters = matters || selection.DependsOn(found, settings);
    });
    return matters ? spool.Add(captured) : Result<>();
  });
  if (!warnings) return tl::unexpected(warnings.error());
  auto choice = spool.Sort().and_then([&] { return ChooseFrames(spool, selection, settings); });
  if (!choice) return tl::unexpected(choice.error());
  return Extraction(std::move(spool), *std::move(choice), *std::move(warnings));
}

Result<bool> Extraction::Write(bool wants_pcapng, absl::FunctionRef<bool(std::string_view)> write) {
  CaptureEncoder encoder(wants_pcapng);
  for (size_t frame = 0; frame < choice_.is_wanted.size(); ++frame) {
    if (choice_.is_wanted[frame]) encoder.Expect(spool_.entries()[frame]);
  }
  bool goes_on = write(encoder.Header());
  for (size_t frame = 0; goes_on && frame < choice_.is_wanted.size(); ++frame) {
    if (!choice_.is_wanted[frame]) continue;
    const auto captured = spool_.Read(frame);
    if (!captured) return tl::unexpected(captured.error());
    goes_on = write(encoder.Record(*captured));
  }
  return encoder.is_pcapng();
}

size_t Extraction::CountFrames() const {
  return static_cast<size_t>(std::count(choice_.is_wanted.begin(), choice_.is_wanted.end(), true));
}

}  // namespace hostgraph
