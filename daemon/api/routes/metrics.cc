#include "core/query/window_view.h"
#include "daemon/api/routes/handlers.h"
#include "daemon/storage/graph_store.h"
#include "exporters/prometheus/scrape.h"

namespace hostgraph {

HttpResponse ServeMetrics(const Call& call) {
  GraphStore& store = call.backend.graph;
  QueryLimits limits = call.Limits();
  limits.memory = nullptr;  // metrics.top bounds it.
  Leaders leaders;
  call.counters.CountShortfall(store.Read(limits, [&](const Graph& graph, Budget& budget) {
    WindowView view(graph.window, budget);
    leaders = Leaders::Of(view, call.settings->metrics.top);
  }));
  Report report = call.backend.report();
  call.counters.AddTo(report);
  return HttpResponse::Of(PrometheusExporter::kContentType,
                          call.exporter.Scrape(report, leaders, store.NetworkPairs()));
}

}  // namespace hostgraph
