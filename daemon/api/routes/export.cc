#include "daemon/api/routes/export.h"

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "core/query/edges.h"
#include "core/query/scan.h"
#include "core/query/seen.h"
#include "daemon/api/export/edge_file.h"
#include "daemon/storage/query_limits.h"

namespace hostgraph {
namespace {

// Of the memory for queries. A file keeps it for as long as its client takes.
constexpr size_t kExportShare = 32;

// Up to here, choosing the edges in memory is quicker than sorting them all.
constexpr size_t kMaxRankedEdges = 10'000;

// A store sums one host's edges in memory before it gives any. That is quick, but for a host with
// too many peers it has to read all traffic instead.
void ForEachOfAnyNumber(GraphView& view, const Filter& filter, const EdgeSelection& selection,
                        GraphView::EdgeVisitor visit) {
  bool has_begun = false;
  try {
    ForEachSelectedEdge(view, filter, selection, [&](const EdgeTotals& edge) {
      has_begun = true;
      visit(edge);
    });
  } catch (const MemoryPool::Exhausted&) {
    const auto offer = [&](const EdgeTotals& edge) {
      if (selection.Matches(view, edge.src, edge.dst)) visit(edge);
    };
    if (has_begun || !view.ScanAll({.filter = filter, .edges = offer})) throw;
  }
}

void GatherEdges(GraphView& view, const Filter& filter, const EdgeSelection& selection, Page page,
                 EdgeFile& file) {
  const auto add = [&](const EdgeTotals& edge) {
    const Seen seen = WhenEdgeSeen(view, edge, filter);
    // Times are lacking only if the budget is spent.
    if (!view.budget().Spend() || !seen.first || !seen.last) return;
    file.Add({.src = view.AddressOf(edge.src),
              .dst = view.AddressOf(edge.dst),
              .traffic = edge.traffic,
              .first_seen = *seen.first,
              .last_seen = *seen.last});
  };
  if (page.limit > kMaxRankedEdges || page.offset > kMaxRankedEdges) {
    ForEachOfAnyNumber(view, filter, selection, add);
    return;
  }
  const auto heaviest = ListEdges(view, filter, selection, {.limit = page.offset + page.limit});
  for (const EdgeTotals& edge : heaviest.rows()) add(edge);
}

HttpResponse FinishExport(const std::shared_ptr<EdgeFile>& file, const GraphSyntax& syntax,
                          const std::function<bool()>& abandoned) {
  const QueryLimits limits{.abandoned = abandoned};
  Budget budget(nullptr, limits.MakeInterruption());
  file->Finish(budget);
  if (const auto shortfall = budget.shortfall())
    return HttpResponse::Error(503, Explain(*shortfall));
  return {.content_type = syntax.content_type,
          .headers = {{"Content-Disposition",
                       fmt::format("attachment; filename=\"edges.{}\"", syntax.extension)}},
          .next_part = [file] { return file->NextPart(); }};
}

}  // namespace

Question AskExport(const GraphRequest& request, const EdgeSelection& selection,
                   GraphFormat format) {
  Page page = request.scope.page;
  if (!request.parameters.Has("limit")) page.limit = SIZE_MAX;
  const auto exact = [=, abandoned = request.abandoned](GraphView& view, const Scope& scope,
                                                        Answer& answer) {
    const auto file = std::make_shared<EdgeFile>(
        format, page, view.budget().memory_limit() / kExportShare, view.memory());
    GatherEdges(view, scope.filter, selection, page, *file);
    answer.SetFile([=] { return FinishExport(file, GraphSyntax::Of(format), abandoned); });
  };
  return {.exact = exact, .confinement = {.edges = selection}};
}

}  // namespace hostgraph
