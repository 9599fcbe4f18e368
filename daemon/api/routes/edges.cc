#include "core/query/edges.h"

#include <algorithm>

#include "core/query/periods.h"
#include "core/query/timeline.h"
#include "daemon/api/routes/export.h"
#include "daemon/api/routes/handlers.h"
#include "daemon/api/routes/rows.h"

namespace hostgraph {
namespace {

constexpr size_t kMaxListedEdges = 20'000;

// Once an edge list has brought names, any text may be a host, also one that looks like a network
// or like a list.
HostSet ReadEnd(const GraphRequest& request, std::string_view name) {
  const auto parse = [&](std::string_view text) -> Result<HostSet> {
    if (const auto known = host_names::Find(text)) return HostsOf(*known);
    if (auto network = FindNetwork(text, request.settings.networks)) return *std::move(network);
    const auto parse_item = [&](std::string_view item) -> Result<HostSet> {
      auto listed = ParseHostSet(item, request.settings.networks);
      const auto unseen = host_names::Parse(item);
      return !listed && unseen ? HostsOf(*unseen) : listed;
    };
    return SplitSetItems(text).and_then(
        [&](const auto& items) { return ParseSet<HostSet>(items, parse_item); });
  };
  return request.parameters.Optional(name, parse).value_or(HostSet());
}

EdgeSelection ReadSelection(const GraphRequest& request) {
  return {.src = ReadEnd(request, "src"), .dst = ReadEnd(request, "dst")};
}

Result<HostPair> ReadPair(const json::value& item) {
  const json::array* pair = item.if_array();
  if (pair == nullptr || pair->size() != 2 ||
      !std::ranges::all_of(*pair, &json::value::is_string)) {
    return Fail("must be [src, dst]");
  }
  const auto src = host_names::Parse(pair->front().get_string());
  const auto dst = host_names::Parse(pair->back().get_string());
  if (!src || !dst) return tl::unexpected((src ? dst : src).error());
  return HostPair{.src = *src, .dst = *dst};
}

// An edge that is listed twice counts once.
Result<std::vector<HostPair>> ReadEdgeList(const json::value& listed) {
  if (!listed.is_array() || listed.get_array().size() > kMaxListedEdges) {
    return Fail("must be a list of at most {} [src, dst] pairs", kMaxListedEdges);
  }
  std::vector<HostPair> edges;
  for (const json::value& item : listed.get_array()) {
    const auto pair = ReadPair(item);
    if (!pair) return Fail("edges[{}]: {}", edges.size(), pair.error());
    edges.push_back(*pair);
  }
  std::ranges::sort(edges);
  edges.erase(std::ranges::unique(edges).begin(), edges.end());
  return edges;
}

// A length of time that starts and ends on ticks.
auto WholeTicks(Duration resolution) {
  return [resolution](std::string_view text) -> Result<Duration> {
    auto length = ParseDuration(text);
    if (length && (*length < resolution || *length % resolution != Duration::zero())) {
      return Fail("{} is not a multiple of the resolution, {}", Quoted(text),
                  FormatDuration(resolution));
    }
    return length;
  };
}

}  // namespace

Question AskEdges(const GraphRequest& request) {
  static constexpr auto kFormats =
      std::to_array<std::string_view>({"csv", "graphml", "dot", "json"});
  const EdgeSelection selection = ReadSelection(request);
  if (const auto format = request.parameters.Choice("format", kFormats);
      format && kFormats[*format] != "json") {
    return AskExport(request, selection, static_cast<GraphFormat>(*format));
  }
  return {.exact =
              [=](GraphView& view, const Scope& scope, Answer& answer) {
                answer.SetListing(
                    ListEdges(view, scope.filter, selection, scope.page),
                    [&](const EdgeTotals& edge) { return EdgeJson(view, edge, scope.filter); });
              },
          .confinement = {.edges = selection}};
}

Question AskEdge(const GraphRequest& request) {
  const HostPair edge{.src = request.PathHost(0), .dst = request.PathHost(1)};
  const json::object names{{"src", request.PathHostName(0)}, {"dst", request.PathHostName(1)}};
  const auto exact = [=](GraphView& view, const Scope& scope, Answer& answer) {
    const auto ends = FindEnds(view, edge);
    const auto services =
        ends ? ServicesOf(view, scope.filter, *ends) : std::pmr::vector<ServiceTotals>();
    Activity total;
    for (const ServiceTotals& service : services) total += service.traffic;
    answer.SetAll(With(With(names, total), ends ? WhenSeen(view, *ends, scope.filter) : Seen{}));
    answer.SetArray("services", services,
                    [](const ServiceTotals& service) { return JsonOf(service); });
    json::array sensors;
    const auto add_sensor = [&](std::string_view sensor, Activity traffic) {
      sensors.push_back(With({{"sensor", Printable(sensor)}}, traffic));
    };
    if (ends && view.SumBySensor(*ends, scope.filter, add_sensor)) answer.Set("sensors", sensors);
  };
  const auto estimated = [=](const Estimates& estimates, Answer& answer) {
    answer.SetAll(With(names, estimates.OfEdges({&edge, 1})));
  };
  return {.exact = exact, .estimated = estimated};
}

Question AskTimeline(const GraphRequest& request) {
  const EdgeSelection selection = ReadSelection(request);
  const Duration resolution = request.scope.resolution;
  // The archive's ticks differ by sensor, so a client cannot know them beforehand.
  const Duration unit =
      request.scope.tier == Tier::kArchive ? std::chrono::milliseconds(1) : resolution;
  const Duration step = request.parameters.Optional("step", WholeTicks(unit)).value_or(resolution);
  return {.exact =
              [=](GraphView& view, const Scope& scope, Answer& answer) {
                const auto [steps, whole_until] =
                    Timeline(view, scope.filter, selection, step, scope.page);
                answer.LimitTo({.to = whole_until});
                answer.SetListing(steps, [](const TimelineStep& row) {
                  return With({{"time", JsonOf(row.start)}}, row.traffic);
                });
              },
          .confinement = {.edges = selection},
          .is_true_in_part = true};
}

Question AskSubgraph(const GraphRequest& request) {
  std::vector<HostPair> edges;
  request.ReadBody({"edges"},
                   [&](JsonFields& body) { edges = body.Required("edges", ReadEdgeList); });
  const auto exact = [=](GraphView& view, const Scope& scope, Answer& answer) {
    answer.SetAll(With({}, SumEdges(view, scope.filter, edges)));
  };
  const auto estimated = [=](const Estimates& estimates, Answer& answer) {
    answer.SetAll(With({}, estimates.OfEdges(edges)));
  };
  return {.exact = exact, .estimated = estimated};
}

Question AskPeriods(const GraphRequest& request) {
  std::vector<HostPair> edges;
  Duration hold = request.scope.resolution;
  request.ReadBody({"edges", "hold"}, [&](JsonFields& body) {
    edges = body.Required("edges", ReadEdgeList);
    hold = body.Optional("hold", FromString(ParseDuration)).value_or(hold);
    if (edges.empty()) body.Reject("edges must list at least one edge");
    if (hold < std::chrono::milliseconds(1)) body.Reject("hold must be at least 1ms");
  });
  return {.exact = [=](GraphView& view, const Scope& scope, Answer& answer) {
    answer.SetListing(
        ListPeriods(view, scope.filter, edges, hold, scope.page), [](TimeRange period) {
          return json::object{{"from", JsonOf(period.from)}, {"to", JsonOf(period.to)}};
        });
  }};
}

}  // namespace hostgraph
