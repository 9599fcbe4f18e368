#pragma once

#include <absl/functional/function_ref.h>

#include <span>
#include <string>
#include <vector>

#include "daemon/extract/captured_frame.h"

namespace hostgraph {

// A file or a folder.
struct CaptureInput {
  std::string name;  // For messages.
  std::string path;
};

using FrameVisitor = absl::FunctionRef<Result<>(const CapturedFrame&)>;

// Visits each frame that the settings' filter leaves, one file after another. Returns the warnings,
// such as that a file is cut off or is a log. Fails if there is no capture among the inputs.
Result<std::vector<std::string>> ForEachFrameOf(std::span<const CaptureInput> inputs,
                                                const Settings& settings, FrameVisitor visit);

}  // namespace hostgraph
