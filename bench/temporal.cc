#include <fmt/core.h>

#include <boost/json/parse.hpp>

#include "bench/measure.h"
#include "config/pattern_reader.h"
#include "core/query/hosts.h"
#include "core/query/match/matcher.h"
#include "core/query/ordered_reach.h"
#include "core/query/periods.h"
#include "core/query/window_view.h"
#include "synthetic/scenarios.h"

namespace hostgraph::bench {
namespace {

using namespace std::chrono_literals;

constexpr const char* kThreeWatches = R"(
watches:
  ssh_hop_chain:
    edges: [{src: "?a", dst: "?b", service: tcp/22, initiated: true},
            {src: "?b", dst: "?c", service: tcp/22, initiated: true}]
    ordered: true
    within: 30s
  network_to_database:
    edges: [{src: "?a", dst: "?b", service: tcp/3306, initiated: true}]
    hosts: {"?a": 10.0.0.0/8}
    within: 30s
  upload_after_login:
    edges: [{src: "?a", dst: "?b", service: tcp/22, initiated: true},
            {src: "?b", dst: "?c", initiated: true, min_bytes: 10MB}]
    hosts: {"?b": 10.0.0.0/8}
    ordered: true
    within: 30s
)";

class Queries {
 public:
  Queries(const Window& window, Budget& budget) : window_(window), view_(window, budget) {}

  void Print() {
    const double scan = Median({Scan(), Scan(), Scan()});
    fmt::print(
        "| query | median | 9 in 10 | median, in scans of the window |\n| --- | --- | --- | --- "
        "|\n");
    const auto row = [&](std::string_view name, size_t runs, auto query) {
      std::vector<double> times(runs);
      for (double& time : times) time = Milliseconds(query);
      fmt::print("| {} | {:.3g} ms | {:.3g} ms | {:.2g} |\n", name, Median(times),
                 Percentile(times, 90), Median(times) / scan);
    };
    const HostId busiest = ListHosts(view_, {}, HostSort::kOutPeers, {}, {}).rows().at(0).host;
    row("Ordered blast radius of the host with most peers", 20, [&] {
      ListOrderedReachable(view_, {}, view_.AddressOf(busiest), Direction::kOut, kAnyHops, {});
    });
    row("Ordered blast radius of a host that is active from the start", 20, [&] {
      const Address host = view_.AddressOf(RecordAt(dice_.Below(1000)).src);
      ListOrderedReachable(view_, {}, host, Direction::kOut, kAnyHops, {});
    });
    // Over more hops a connected search would reach far fewer hosts, and be quicker for that alone.
    const Address hub =
        view_.AddressOf(ListHosts(view_, {}, HostSort::kInPeers, {}, {}).rows().at(0).host);
    for (const LabelFilter& labels : {LabelFilter(), LabelFilter::Connected()}) {
      const auto search = [&] {
        return ListReachable(view_, {.labels = labels}, hub, Direction::kIn, /*max_hops=*/1, {})
            .total();
      };
      row(fmt::format("The {} hosts one hop from the busiest server, {}", search(),
                      labels.MatchesAll() ? "unfiltered" : "connected"),
          50, search);
    }
    row("Ordered path between two hosts", 20,
        [&] { FindOrderedPath(view_, {}, {.src = AnyHost(), .dst = AnyHost()}, kAnyHops); });
    row("Pattern from a host: two initiated hops, ordered, within 10 s", 200,
        [&] { MatchChain("true"); });
    row("The same with replies, so through a server to all its clients", 200,
        [&] { MatchChain("false"); });
    row("Periods of five edges", 200, [&] {
      // Each is read to the end: with this hold, their periods overlap.
      ListPeriods(view_, {}, std::array{AnyEdge(), AnyEdge(), AnyEdge(), AnyEdge(), AnyEdge()},
                  1min, {});
    });
  }

 private:
  double Scan() {
    return Milliseconds(
        [&] { view_.ForEachRecord({}, {}, Order::kAny, [](const Record&) { return true; }); });
  }

  Dolha::Record RecordAt(size_t rank) const {
    return window_.records()[window_.records().PositionAt(rank)];
  }

  Address AnyHost() { return view_.AddressOf(dice_.Below(window_.hosts().id_limit())); }

  HostPair AnyEdge() {
    const Dolha::Record record = RecordAt(dice_.Below(window_.records().size()));
    return {.src = view_.AddressOf(record.src), .dst = view_.AddressOf(record.dst)};
  }

  void MatchChain(std::string_view initiated) {
    const std::string text = fmt::format(
        R"({{"edges": [{{"src": "{0}", "dst": "?b", "initiated": {1}}},
                       {{"src": "?b", "dst": "?c", "initiated": {1}}}], "ordered": true, "within": "10s"}})",
        AnyHost().ToString(), initiated);
    ListMatches(view_, ReadPattern(boost::json::parse(text), {}).value(), {}, {});
  }

  const Window& window_;
  WindowView view_;
  synthetic::Dice dice_{1};
};

}  // namespace

void Temporal(const std::string& capture) {
  Ingest(capture, SettingsOf(""))->store.Read({}, [](const Graph& graph, Budget& budget) {
    Queries(graph.window, budget).Print();
  });
  std::vector<double> plain;
  std::vector<double> watched;
  Report report;
  for (int run = 0; run < 11; ++run) {
    plain.push_back(Milliseconds([&] { Ingest(capture, SettingsOf("")); }));
    watched.push_back(
        Milliseconds([&] { Ingest(capture, SettingsOf(kThreeWatches))->events.AddTo(report); }));
  }
  uint64_t over_budget = 0;
  for (const Report::WatchReport& watch : report.watches)
    over_budget += watch.counters.ticks_over_budget;
  fmt::print(
      "\nWith three selective watches, ingest takes {:.2f} times as long ({} ticks over budget).\n",
      Median(watched) / Median(plain), over_budget);
}

}  // namespace hostgraph::bench
