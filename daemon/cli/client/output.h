#pragma once

#include <cstdint>
#include <string_view>

#include "daemon/cli/client/daemon_client.h"

namespace hostgraph::cli {

enum class OutputStyle : uint8_t { kTable, kJson, kCsv };

// Sends the request and writes out the answer. Throws if that is not of the API's shape.
ClientResult<> PrintAnswer(const ApiRequest& request, OutputStyle style, DaemonClient& client);

// Notes about an answer go to standard error, so that they stay out of pipes.
void PrintNote(std::string_view text);

}  // namespace hostgraph::cli
