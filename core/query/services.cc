#include "core/query/services.h"

#include <tuple>
#include <utility>

#include "core/query/ranker.h"

namespace hostgraph {

void ServiceSums::Add(const Conversation& row) {
  const uint32_t index = row.service.index();
  if (is_first_reading_) {
    ServiceUse& use = uses_[index];
    use.service = row.service;
    use.traffic += Activity::Of(row.sent + row.received, row.all_connections());
  }
  Note({.host = view_.AddressOf(row.client), .service = index, .is_server = false}, last_client_);
  Note({.host = view_.AddressOf(row.server), .service = index, .is_server = true}, last_server_);
}

// One host's conversations often come together.
void ServiceSums::Note(const Role& role, std::optional<Role>& last) {
  if (std::exchange(last, role) != role) roles_.Add(role, {});
}

bool ServiceSums::FinishReading() {
  is_first_reading_ = false;
  last_client_ = last_server_ = std::nullopt;
  return roles_.FinishTurn([&](const Role& role, IsThere /*nothing*/) {
    ServiceUse& use = uses_[role.service];
    ++(role.is_server ? use.servers : use.clients);
  }) && !view_.budget().shortfall();
}

Listing<ServiceUse> ServiceSums::List(Page page) const {
  auto ranking =
      RankBy<ServiceUse>(page, view_.memory(), [](const ServiceUse& a, const ServiceUse& b) {
        return std::tie(b.traffic.bytes, a.service) < std::tie(a.traffic.bytes, b.service);
      });
  for (const auto& [index, use] : uses_) ranking.Add(use);
  return std::move(ranking).Finish();
}

Listing<ServiceUse> ListServices(GraphView& view, const Filter& filter,
                                 const ConversationSelection& selection, Page page) {
  if (Ranker* ranker = view.ranker()) {
    if (auto listing = ranker->Services(filter, selection, page)) return *std::move(listing);
  }
  ServiceSums sums(view);
  do {
    ForEachConversation(view, filter, selection, std::nullopt,
                        [&](const Conversation& row) { sums.Add(row); });
  } while (sums.FinishReading());
  return sums.List(page);
}

}  // namespace hostgraph
