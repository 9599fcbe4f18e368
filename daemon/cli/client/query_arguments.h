#pragma once

#include "daemon/cli/common/command.h"

// Arguments that several query commands have.
namespace hostgraph::cli {

inline constexpr Argument kHostArgument =
    RequiredPositional("host", "HOST", "An address, or a name from an edge list");
inline constexpr Argument kSrcOption{"src", "--src", "HOST|PREFIX", "Only edges from here"};
inline constexpr Argument kDstOption{"dst", "--dst", "HOST|PREFIX", "Only edges to here"};
inline constexpr Argument kOrderedFlag{
    "ordered", "--ordered", "", "Each hop no earlier than the one before", Argument::Kind::kFlag};

// Appends the options that choose which rows of a list are returned.
inline Arguments WithPageOptions(Arguments arguments) {
  arguments.insert(arguments.end(), {{"limit", "-n,--limit", "COUNT", "At most this many rows"},
                                     {"offset", "--offset", "COUNT", "Skip this many rows"}});
  return arguments;
}

// Appends the options that choose the time, the services and the tier that a question is about.
inline Arguments WithRangeOptions(Arguments arguments) {
  arguments.insert(arguments.end(),
                   {{"from", "--from", "TIME", "From here on: RFC 3339, Unix seconds, or -15m"},
                    {"to", "--to", "TIME", "Up to here"},
                    {"service", "--service", "LIST", "Only these, such as tcp/22,udp"},
                    {"tier", "--tier", "TIER", "window (default), summary, history or archive"},
                    {"sensor", "--sensor", "LIST", "In the archive, only these sensors"}});
  return arguments;
}

// Appends all options that choose which traffic a question is about.
inline Arguments WithScopeOptions(Arguments arguments) {
  arguments.insert(
      arguments.end(),
      {{"initiated", "--initiated", "", "Only traffic from client to server",
        Argument::Kind::kFlag},
       {"connected", "--connected", "", "Only that, and without failed attempts",
        Argument::Kind::kFlag},
       {"outcome", "--outcome", "LIST", "Only answered, refused, unanswered or unknown"}});
  return WithRangeOptions(std::move(arguments));
}

}  // namespace hostgraph::cli
