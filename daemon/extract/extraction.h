#pragma once

#include <absl/functional/function_ref.h>

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "daemon/extract/capture_files.h"
#include "daemon/extract/frame_choice.h"

namespace hostgraph {

// The frames that a selection takes out of some captures, merged by time.
class Extraction {
 public:
  // Reads each input once.
  static Result<Extraction> Of(std::span<const CaptureInput> inputs,
                               const PacketSelection& selection, const Settings& settings);

  // Hands a capture file to `write`, piece by piece, for as long as that returns true. Returns
  // whether it is pcapng.
  Result<bool> Write(bool wants_pcapng, absl::FunctionRef<bool(std::string_view)> write);

  size_t CountFrames() const;
  size_t later_fragments() const { return choice_.later_fragments; }
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  Extraction(FrameSpool spool, FrameChoice choice, std::vector<std::string> warnings)
      : spool_(std::move(spool)), choice_(std::move(choice)), warnings_(std::move(warnings)) {}

  FrameSpool spool_;
  FrameChoice choice_;
  std::vector<std::string> warnings_;
};

}  // namespace hostgraph
