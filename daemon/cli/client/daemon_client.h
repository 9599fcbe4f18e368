#pragma once

#include <absl/functional/function_ref.h>

#include <boost/json/value.hpp>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "config/load.h"
#include "daemon/cli/client/api_request.h"
#include "daemon/cli/client/request_failure.h"

namespace hostgraph::cli {

// Receives the answer's body piece by piece. Returns false to stop the transfer.
using AnswerSink = absl::FunctionRef<bool(std::string_view)>;

struct RequestSuccess {
  // From a response header, because an exported file has no field to say that it is incomplete.
  std::optional<std::string> incomplete_because{};
};

struct DaemonConnection {
  std::string url;
  std::string token_file;
  std::string trusted_certificates;
};

// Takes all requests of one command.
class DaemonClient {
 public:
  DaemonClient() = default;
  DaemonClient(const DaemonClient&) = delete;
  DaemonClient& operator=(const DaemonClient&) = delete;
  virtual ~DaemonClient() = default;

  // A daemon that is too old to describe hosts is asked again without that, and one that is too old
  // to choose the tier is asked about its window.
  ClientResult<RequestSuccess> Send(const ApiRequest& request, AnswerSink sink);

  ClientResult<std::string> AskForText(const ApiRequest& request);

  // Throws if the answer is not JSON.
  ClientResult<boost::json::value> Ask(const ApiRequest& request);

 private:
  ClientResult<RequestSuccess> SendWithKnownTier(std::string target,
                                                 const std::optional<std::string>& body,
                                                 AnswerSink sink);

  virtual ClientResult<RequestSuccess> Transfer(const std::string& target,
                                                const std::optional<std::string>& body,
                                                AnswerSink sink) = 0;
};

// Sends requests over HTTP.
std::unique_ptr<DaemonClient> ClientOfRunningDaemon(DaemonConnection daemon);

enum class FileWarnings : bool { kHide, kShow };

// At the first request it reads the files into a daemon inside this process, which opens no port.
std::unique_ptr<DaemonClient> ClientOfFiles(std::vector<std::string> files, SettingsSources sources,
                                            FileWarnings warnings);

// Those of a daemon that only reads files for a command.
Result<Settings> LoadSettingsForFiles(SettingsSources sources);

}  // namespace hostgraph::cli
