#pragma once

#include <string_view>
#include <utility>

#include "daemon/cli/common/command.h"

namespace hostgraph::cli {

// Arguments that several query commands have.

constexpr Argument OneHost(Argument argument) {
  argument.hosts = Argument::Hosts::kOne;
  return argument;
}

constexpr Argument SetOfHosts(Argument argument) {
  argument.hosts = Argument::Hosts::kSet;
  return argument;
}

inline constexpr Argument kHostArgument =
    OneHost(RequiredPositional("host", "HOST", "An address or a name"));
inline constexpr Argument kSenderArgument =
    OneHost(RequiredPositional("src", "HOST", "The sender's address or name"));
inline constexpr Argument kReceiverArgument =
    OneHost(RequiredPositional("dst", "HOST", "The receiver's"));
inline constexpr Argument kSrcOption =
    SetOfHosts({"src", "--src", "HOSTS", "Only edges from these"});
inline constexpr Argument kDstOption = SetOfHosts({"dst", "--dst", "HOSTS", "Only edges to these"});
inline constexpr Argument kClientOption =
    SetOfHosts({"client", "--client", "HOSTS", "Only with these clients"});
inline constexpr Argument kServerOption =
    SetOfHosts({"server", "--server", "HOSTS", "Only with these servers"});
inline constexpr Argument kHostSortOption{
    "sort", "--sort", "KEY", "Of hosts: bytes, out_bytes, in_bytes, out_peers or in_peers"};
inline constexpr Argument kOrderedFlag{
    "ordered", "--ordered", "", "Each hop no earlier than the one before", Argument::Kind::kFlag};
inline constexpr Argument kMaxHopsOption{"max_hops", "--max-hops", "COUNT", "No longer paths"};
inline constexpr Argument kFromOption{
    "from", "--from", "TIME", "From here on: -24h, 09:14, 2024-05-06, RFC 3339 or Unix seconds"};
inline constexpr Argument kToOption{"to", "--to", "TIME",
                                    "Up to here. Times without a zone are in UTC."};
inline constexpr Argument kServiceOption{"service", "--service", "LIST",
                                         "Only these, such as ssh,445,tcp/5900-5910 or '!dns'"};
inline constexpr Argument kTierOption{"tier", "--tier", "TIER",
                                      "auto (default), window, history, summary or archive"};
inline constexpr Argument kSensorOption{"sensor", "--sensor", "LIST",
                                        "In the archive, only these sensors"};
inline constexpr Argument kInitiatedFlag{
    "initiated", "--initiated", "", "Only traffic from client to server", Argument::Kind::kFlag};
inline constexpr Argument kOutcomeOption{"outcome", "--outcome", "LIST",
                                         "Only answered, refused, unanswered or unknown"};

// Appends the options that choose which rows of a list are returned.
inline Arguments WithPageOptions(Arguments arguments) {
  arguments.insert(arguments.end(), {{"limit", "-n,--limit", "COUNT", "At most this many rows"},
                                     {"offset", "--offset", "COUNT", "Skip this many rows"}});
  return arguments;
}

// Appends the options that choose the time, the services and the tier that a question is about.
inline Arguments WithRangeOptions(Arguments arguments) {
  arguments.insert(arguments.end(),
                   {kFromOption, kToOption, kServiceOption, kTierOption, kSensorOption});
  return arguments;
}

// Appends all options that choose which traffic a question is about.
inline Arguments WithScopeOptions(Arguments arguments) {
  arguments.insert(arguments.end(),
                   {kInitiatedFlag,
                    {"connected", "--connected", "", "Only that, and without failed attempts",
                     Argument::Kind::kFlag},
                    kOutcomeOption});
  return WithRangeOptions(std::move(arguments));
}

}  // namespace hostgraph::cli
