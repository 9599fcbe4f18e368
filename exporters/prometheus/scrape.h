#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/graph/network_totals.h"
#include "core/query/graph_view.h"
#include "core/status/report.h"

namespace hostgraph {

// The heaviest hosts and edges of a graph, by name.
struct Leaders {
  struct Host {
    std::string host;
    uint64_t value = 0;
  };
  struct Edge {
    std::string src;
    std::string dst;
    uint64_t bytes = 0;
  };

  // Empty if the budget runs out: a leader of half the graph would mislead.
  static Leaders Of(GraphView& view, size_t count);

  PerDirection<std::vector<Host>> bytes;
  PerDirection<std::vector<Host>> peers;
  std::vector<Edge> edges;
};

// Writes Prometheus's text format. All series but the histogram are made afresh for each scrape, so
// a host that leaves the top leaves no series behind. Thread-safe.
class PrometheusExporter {
 public:
  static constexpr std::string_view kContentType = "text/plain; version=0.0.4; charset=utf-8";

  explicit PrometheusExporter(std::span<const std::string_view> routes);
  PrometheusExporter(const PrometheusExporter&) = delete;
  PrometheusExporter& operator=(const PrometheusExporter&) = delete;
  ~PrometheusExporter();

  // `route` is an index into the constructor's list.
  void ObserveRequest(size_t route, Duration duration);

  std::string Scrape(const Report& report, const Leaders& leaders,
                     std::span<const NetworkTotals::Pair> networks) const;

 private:
  struct Histograms;
  std::unique_ptr<Histograms> histograms_;
};

}  // namespace hostgraph
