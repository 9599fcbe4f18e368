#include "core/query/services.h"

#include <tuple>

#include "core/structures/hash.h"

namespace hostgraph {

Listing<ServiceUse> ListServices(GraphView& view, const Filter& filter,
                                 const ConversationSelection& selection, Page page) {
  QueryMap<uint32_t, ServiceUse> uses(view.memory());
  QuerySet<uint64_t> clients(view.memory());
  QuerySet<uint64_t> servers(view.memory());
  ForEachConversation(view, filter, selection, std::nullopt, [&](const Conversation& row) {
    const uint32_t index = row.service.index();
    ServiceUse& use = uses[index];
    use.service = row.service;
    use.traffic += Activity::Of(row.sent + row.received, row.all_connections());
    if (clients.insert(Join(index, row.client)).second) ++use.clients;
    if (servers.insert(Join(index, row.server)).second) ++use.servers;
  });
  auto ranking =
      RankBy<ServiceUse>(page, view.memory(), [](const ServiceUse& a, const ServiceUse& b) {
        return std::tie(b.traffic.bytes, a.service) < std::tie(a.traffic.bytes, b.service);
      });
  for (const auto& [index, use] : uses) ranking.Add(use);
  return std::move(ranking).Finish();
}

}  // namespace hostgraph
