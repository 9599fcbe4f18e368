#include "core/query/ordered_reach.h"
#include "daemon/api/routes/handlers.h"

namespace hostgraph {
namespace {

uint32_t ReadMaxHops(const GraphRequest& request) {
  const auto parse = [](std::string_view text) { return ParseCount(text, 1, kAnyHops); };
  return static_cast<uint32_t>(request.parameters.Optional("max_hops", parse).value_or(kAnyHops));
}

bool ReadOrdered(const GraphRequest& request) {
  return request.parameters.Optional("ordered", ParseBool).value_or(false);
}

}  // namespace

Question AskReach(const GraphRequest& request) {
  const HostPair ends{.src = request.parameters.Required("src", host_names::Parse),
                      .dst = request.parameters.Required("dst", host_names::Parse)};
  const uint32_t max_hops = ReadMaxHops(request);
  const bool ordered = ReadOrdered(request);
  if (ordered && request.scope.tier == Tier::kSummary) {
    request.parameters.Reject("ordered: summaries do not know the order of traffic");
  }
  const auto exact = [=](GraphView& view, const Scope& scope, Answer& answer) {
    const std::optional<Path> path =
        (ordered ? FindOrderedPath : FindPath)(view, scope.filter, ends, max_hops);
    // A search that was cut short has not shown that there is no path.
    const bool undecided = !path && view.budget().shortfall();
    answer.Set("reachable", undecided ? json::value() : json::value(path.has_value()));
    // A check that was cut short has shown nothing.
    const auto if_whole = [&](bool holds) {
      return view.budget().shortfall() ? json::value() : json::value(holds);
    };
    answer.SetArray("path", path.value_or(Path()), [&](const Hop& hop) {
      Filter of_hop = scope.filter;
      if (ordered) of_hop.range = {.from = *hop.time, .to = *hop.time + Duration(1)};
      return json::object{{"src", JsonOf(view, hop.src)},
                          {"dst", JsonOf(view, hop.dst)},
                          {"time", JsonOf(hop.time)},
                          {"failed", if_whole(IsFailedAttempt(view, of_hop, hop))}};
    });
    answer.Set("in_order",
               path ? if_whole(CanBeInOrder(view, scope.filter, *path)) : json::value());
  };
  const auto estimated = [=](const Estimates& estimates, Answer& answer) {
    const std::optional<bool> reachable = estimates.Reaches(ends, max_hops);
    answer.Set("reachable", reachable ? json::value(*reachable) : json::value());
    answer.Set("path", json::array());
  };
  return {.exact = exact, .estimated = estimated, .is_true_in_part = true};
}

Question AskReachable(const GraphRequest& request) {
  const Address start = request.PathHost(0);
  const Direction direction = request.ReadDirection();
  const uint32_t max_hops = ReadMaxHops(request);
  const auto list = ReadOrdered(request) ? ListOrderedReachable : ListReachable;
  const auto exact = [=](GraphView& view, const Scope& scope, Answer& answer) {
    answer.SetListing(list(view, scope.filter, start, direction, max_hops, scope.page),
                      [&](const ReachedHost& row) {
                        json::object fields{{"host", JsonOf(view, row.host)}, {"hops", row.hops}};
                        if (row.time) fields["time"] = JsonOf(row.time);
                        return fields;
                      });
  };
  return {.exact = exact, .is_true_in_part = true};
}

}  // namespace hostgraph
