#pragma once

#include <absl/functional/function_ref.h>

#include <string>
#include <string_view>
#include <vector>

#include "config/load.h"
#include "daemon/cli/exit_status.h"
#include "daemon/cli/query_commands.h"

// Who answers a query command: a running daemon, or one that is made for the occasion.
namespace hostgraph {

struct Refusal {
  int exit_status = kExitFailure;
  std::string message;
};

// The value is why a file is incomplete, if it is. The sink returns whether it wants more.
using Answered = tl::expected<std::optional<std::string>, Refusal>;
using AnswerSink = absl::FunctionRef<bool(std::string_view)>;

struct Remote {
  std::string url = "http://127.0.0.1:7311";
  std::string token_file;
  std::string trusted_certificates;
};

Answered AskRemote(const Remote& remote, const Inquiry& inquiry, AnswerSink sink);
Answered AskFiles(const std::vector<std::string>& files, SettingsSources sources,
                  const Inquiry& inquiry, AnswerSink sink);

}  // namespace hostgraph
