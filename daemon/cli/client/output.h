#pragma once

#include <absl/functional/function_ref.h>

#include "daemon/cli/client/daemon_client.h"

namespace hostgraph::cli {

enum class OutputStyle : uint8_t { kTable, kJson, kCsv };

// Calls `send` and writes out the answer. Notes about it, such as that it is an estimate, go to
// standard error so that they stay out of pipes. Returns the exit status.
int PrintAnswer(const ApiRequest& request, OutputStyle style,
                absl::FunctionRef<RequestResult(AnswerSink)> send);

}  // namespace hostgraph::cli
