#pragma once

#include <absl/functional/function_ref.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "config/load.h"
#include "daemon/cli/client/api_request.h"
#include "daemon/cli/common/exit_status.h"

namespace hostgraph::cli {

// Receives the answer's body piece by piece. Returns false to stop the transfer.
using AnswerSink = absl::FunctionRef<bool(std::string_view)>;

struct RequestSuccess {
  // From a response header, because an exported file has no field to say that it is incomplete.
  std::optional<std::string> incomplete_because{};
};

struct RequestFailure {
  int exit_status = kExitFailure;
  std::string message;
};

using RequestResult = tl::expected<RequestSuccess, RequestFailure>;

struct DaemonConnection {
  std::string url;
  std::string token_file;
  std::string trusted_certificates;
};

// Sends the request over HTTP.
RequestResult AskRunningDaemon(const DaemonConnection& daemon, const ApiRequest& request,
                               AnswerSink sink);

// Reads the files into a daemon inside this process, which opens no port, and asks that one.
RequestResult AskTemporaryDaemon(const std::vector<std::string>& files, SettingsSources sources,
                                 const ApiRequest& request, AnswerSink sink);

}  // namespace hostgraph::cli
