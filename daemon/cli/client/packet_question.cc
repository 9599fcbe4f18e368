#include "daemon/cli/client/packet_question.h"

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/model/networks.h"
#include "core/model/typed_time.h"
#include "daemon/api/calls/question.h"
#include "daemon/cli/client/conversation_request.h"
#include "daemon/cli/client/host_resolver.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/traced_hops.h"

namespace hostgraph::cli {
namespace {

constexpr auto kHostFields = std::to_array<std::string_view>({"src", "dst", "client", "server"});

bool FollowsPath(const ArgumentValues& values) {
  return values.Has("trace") || values.Has("reach");
}

bool DependsOnClock(const ArgumentValues& values) {
  return std::ranges::any_of(std::array{"from", "to"}, [&](const char* end) {
    const auto text = values.Get(end);
    return text && ParseTypedTime(*text, kEarliestTime) != ParseTypedTime(*text, kLatestTime);
  });
}

bool HasNames(const ArgumentValues& values, const Settings& settings) {
  return std::ranges::any_of(kHostFields, [&](std::string_view field) {
    const auto text = values.Get(field);
    return text && !ParseHostSet(*text, settings.networks);
  });
}

// By the API's own reader, so that each flag means what it does in a question.
ClientResult<Filter> ReadPacketFilter(const ArgumentValues& values, const Settings& settings,
                                      DaemonClient& graph) {
  std::optional<Time> clock;
  if (DependsOnClock(values)) {
    const auto status = graph.Ask({.target = "/v1/status"});
    if (!status) return tl::unexpected(status.error());
    clock = ParseTime(AsText(status->at("clock"))).value_or(kEarliestTime);
  }
  Parameters::List given;
  for (const char* name : {"from", "to", "service", "outcome", "initiated"}) {
    if (const auto text = values.Get(name)) given.emplace_back(name, *text);
  }
  Parameters parameters(std::move(given));
  const Scope scope = Scope::Read(parameters, settings.resolution, clock);
  return parameters.Finish().map([&] { return scope.filter; }).map_error(UsageFailure);
}

ClientResult<PacketSelection::Hops> HopsBetweenSets(const ArgumentValues& values,
                                                    const Settings& settings) {
  const auto read = [&](std::string_view positional, std::string_view option) {
    const auto text = values.Get(values.Has(positional) ? positional : option);
    return text ? ParseHostSet(*text, settings.networks) : HostSet();
  };
  const Result<HostSet> one = read("src", "client");
  const Result<HostSet> other = read("dst", "server");
  if (!one || !other) return tl::unexpected(UsageFailure(one ? other.error() : one.error()));
  return [senders = *one, receivers = *other](Address from, Address to) {
    return senders.Contains(from) && receivers.Contains(to) ? TimeRange() : kNoTime;
  };
}

}  // namespace

Arguments PacketArguments() {
  constexpr auto kFlag = Argument::Kind::kFlag;
  return {SetOfHosts({"src", "hosts", "HOSTS", "Whose packets; or where a path starts"}),
          SetOfHosts({"dst", "peers", "HOSTS",
                      "Only those between them and these; or where the path ends"}),
          kClientOption,
          kServerOption,
          kFromOption,
          kToOption,
          kServiceOption,
          kOutcomeOption,
          kGotThroughFlag,
          kInitiatedFlag,
          {.name = "trace",
           .spelling = "--trace",
           .placeholder = "",
           .help = "Those of the hops that 'hostgraph trace' follows",
           .kind = kFlag,
           .excludes = "--outcome"},
          {.name = "reach",
           .spelling = "--reach",
           .placeholder = "",
           .help = "Those of the hops that 'hostgraph reach' follows",
           .kind = kFlag,
           .excludes = "--trace"},
          kOrderedFlag,
          kMaxHopsOption,
          {"direction", "--direction", "out|in", "'in' follows who could have reached the host"}};
}

Result<> CheckPacketArguments(const ArgumentValues& values) {
  const bool has_roles = values.Has("client") || values.Has("server");
  if (has_roles && values.Has("src")) return Fail("give either hosts, or --client and --server");
  if (FollowsPath(values))
    return values.Has("src") ? Result<>() : Fail("a path needs the host where it starts");
  if (!has_roles && !values.Has("src") && !values.Has("service"))
    return Fail("whose packets? Give a host, two hosts, --client, --server or --service");
  if (values.Has("ordered") || values.Has("max_hops") || values.Has("direction"))
    return Fail("--ordered, --max-hops and --direction are for --trace and --reach");
  return {};
}

bool NeedsGraph(const ArgumentValues& values, const Settings& settings) {
  return FollowsPath(values) || DependsOnClock(values) || HasNames(values, settings);
}

ClientResult<PacketSelection> SelectPackets(ArgumentValues values, const Settings& settings,
                                            DaemonClient& graph) {
  const bool follows_path = FollowsPath(values);
  values.Take("reach");
  if (values.TakeFlag("trace")) {
    values.Set("ordered", {"true"});
    values.Set("connected", {"true"});
  }
  // On a path, these two say who calls. The replies are wanted all the same.
  ArgumentValues of_packets = values;
  const bool from_is_client = follows_path
                                  ? of_packets.TakeFlag("initiated") || values.Has("connected")
                                  : !values.Has("src");
  KeepRepliesOfConnected(of_packets);
  const auto filter = ReadPacketFilter(of_packets, settings, graph);
  if (!filter) return tl::unexpected(filter.error());

  if (HasNames(values, settings)) {
    const auto resolved = HostResolver(graph, values).ResolveArguments(PacketArguments(), values);
    if (!resolved) return tl::unexpected(resolved.error());
  }
  auto hops = follows_path ? AskForHops(values, settings.resolution, graph)
                           : HopsBetweenSets(values, settings);
  if (!hops) return tl::unexpected(hops.error());
  return PacketSelection{.hops = *std::move(hops),
                         .from_is_client = from_is_client,
                         .range = filter->range,
                         .labels = filter->labels,
                         .takes_icmp_errors = !of_packets.Has("called")};
}

}  // namespace hostgraph::cli
