#include "core/query/zones.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/query/edges.h"

namespace hostgraph {

ZoneSums::ZoneSums(const GraphView& view, std::span<const Network> networks)
    : view_(view), sums_(view.memory()) {
  HostSet rest;
  const auto add_runs = [&](Side side, const HostSet& hosts) {
    for (const auto& [first, end] : hosts.Intersect(rest).Ranges())
      runs_.push_back({.first = first, .end = end, .side = side});
    rest = rest.Without(hosts);
  };
  for (const auto& [side, name] :
       {std::pair(Side::kMulticast, kMulticastNetwork), std::pair(Side::kLocal, kLocalNetwork),
        std::pair(Side::kInternet, kInternetNetwork)}) {
    add_runs(side, FindNetwork(name, networks).value_or(HostSet::Nothing()));
  }
  add_runs(Side::kNone, HostSet());
  std::ranges::sort(runs_, {}, &Run::first);
}

void ZoneSums::Add(const Conversation& row) {
  const Side client = SideOf(view_.AddressOf(row.client), client_run_);
  const Side server = SideOf(view_.AddressOf(row.server), server_run_);
  Zone zone = Zone::kMulticast;
  if (client != Side::kMulticast && server != Side::kMulticast) {
    if (client == Side::kNone || server == Side::kNone) return;
    if (client == Side::kLocal) {
      zone = server == Side::kLocal ? Zone::kLocalToLocal : Zone::kLocalToInternet;
    } else {
      zone = server == Side::kLocal ? Zone::kInternetToLocal : Zone::kInternetToInternet;
    }
  }
  sums_[Join(static_cast<uint32_t>(zone), row.service.index())] +=
      Activity::Of(row.sent + row.received, row.all_connections());
}

std::vector<ZoneTotals> ZoneSums::List() const {
  std::vector<ZoneTotals> zones;
  for (uint32_t number = 0; number < NamesOf(Zone{}).size(); ++number) {
    ZoneTotals& zone = zones.emplace_back(ZoneTotals{.zone = static_cast<Zone>(number)});
    auto ranking =
        RankBy<ServiceTotals>({.limit = ZoneTotals::kMostNamed}, view_.memory(), IsHeavierService);
    for (const auto& [key, traffic] : sums_) {
      if (HighHalf(key) != number) continue;
      zone.traffic += traffic;
      ++zone.services;
      ranking.Add({.service = Service::OfIndex(LowHalf(key)), .traffic = traffic});
    }
    for (const ServiceTotals& row : std::move(ranking).Finish().TakeRows())
      zone.heaviest.push_back(row.service);
  }
  return zones;
}

ZoneSums::Side ZoneSums::SideOf(Address host, size_t& run) const {
  const Run& last = runs_[run];
  if (host < last.first || (last.end && host >= *last.end))
    run = std::ranges::upper_bound(runs_, host, {}, &Run::first) - runs_.begin() - 1;
  return runs_[run].side;
}

}  // namespace hostgraph
