#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/result.h"
#include "daemon/cli/views.h"

namespace hostgraph {

// A request to the API, and how to show its answer.
struct Inquiry {
  std::string target;
  std::optional<std::string> body{};
  View (*view)(const boost::json::value&) =
      nullptr;                // Null for a file, which is passed on as it is.
  std::string output_path{};  // Empty for standard output.
};

// A command that asks one question. docs/commands.md describes them.
struct QueryCommand {
  // An option is named as the API's parameter that it stands for, unless the command takes it out.
  struct Argument {
    std::string_view name;
    std::string_view spelling;  // "-n,--limit", or a word alone for a positional argument.
    std::string_view type;      // Empty for a flag.
    std::string_view help;
    bool required = false;
    bool repeatable = false;
  };

  using Values = std::map<std::string_view, std::vector<std::string>>;

  std::string_view name;
  std::string_view summary;
  std::string_view examples;
  std::vector<Argument> arguments;
  Result<Inquiry> (*phrase)(Values values);
  bool prints_table = true;
};

std::span<const QueryCommand> QueryCommands();

}  // namespace hostgraph
