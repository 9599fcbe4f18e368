#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "daemon/cli/common/argument_values.h"

namespace hostgraph::cli {

// Commands describe their arguments as data, so that only command_line.cc has to include CLI11,
// which is slow to compile.
struct Argument {
  enum class Kind : uint8_t {
    kText,
    kNumber,
    kFlag,        // Takes no value. Its value is "true" if it is given.
    kList,        // May be given many times, which --help shows as "...".
    kRepeatable,  // The same for an option, without the "..." in --help.
  };

  // Where hosts stand in its value, a name may stand for one.
  enum class Hosts : uint8_t { kNone, kOne, kSet };

  std::string_view name;         // Its key in ArgumentValues.
  std::string_view spelling;     // "-n,--limit", or a plain word for a positional argument.
  std::string_view placeholder;  // Stands for the value in --help, such as "FILE".
  std::string_view help;
  Kind kind = Kind::kText;
  bool required = false;
  std::string_view excludes{};  // An earlier option, such as "--url", that cannot be given with it.
  std::string_view heading = "Options";  // Where --help lists it.
  Hosts hosts = Hosts::kNone;
};

using Arguments = std::vector<Argument>;

constexpr Argument RequiredPositional(std::string_view name, std::string_view placeholder,
                                      std::string_view help) {
  return {
      .name = name, .spelling = name, .placeholder = placeholder, .help = help, .required = true};
}

// A subcommand of hostgraph. docs/commands.md describes them.
struct Command {
  std::string_view name;
  std::string_view summary;
  std::string_view heading = "Subcommands";  // Where --help lists it.
  // Each without the leading "hostgraph". If there are none, --help shows the general ones.
  std::vector<std::string_view> examples{};
  Arguments arguments;
  std::function<int(ArgumentValues)> run;  // Returns the exit status.
};

}  // namespace hostgraph::cli
