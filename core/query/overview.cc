#include "core/query/overview.h"

#include <utility>

#include "core/query/scan.h"

namespace hostgraph {

Overview MakeOverview(GraphView& view, const Filter& filter, HostSort sort,
                      std::span<const Network> networks, Page page) {
  Filter with_replies = filter;
  const bool needs_call = std::exchange(with_replies.labels.initiated_only, false);
  HostRanking hosts(view, sort, page);
  EdgeRanking edges(view, page);
  ServiceSums services(view);
  ZoneSums zones(view, networks);
  const auto add_host = [&](const HostRow& row) { hosts.Add(row); };
  const auto add_edge = [&](const EdgeTotals& edge) { edges.Add(edge); };
  const auto add_conversation = [&](const Conversation& row) {
    if (needs_call && !row.has_call()) return;
    services.Add(row);
    zones.Add(row);
  };
  const bool was_scanned =
      view.ScanAll({.filter = filter,
                    .edges = add_edge,
                    .hosts = add_host,
                    .conversations = {{.visit = add_conversation, .labels = with_replies.labels}}});
  if (!was_scanned) ForEachConversation(view, with_replies, {}, std::nullopt, add_conversation);
  while (services.FinishReading()) {
    ForEachConversation(view, with_replies, {.needs_call = needs_call}, std::nullopt,
                        [&](const Conversation& row) { services.Add(row); });
  }
  return {
      .hosts = was_scanned ? std::move(hosts).Finish() : ListHosts(view, filter, sort, {}, page),
      .edges = was_scanned ? std::move(edges).Finish() : ListEdges(view, filter, {}, page),
      .services = services.List(page),
      .zones = zones.List()};
}

}  // namespace hostgraph
