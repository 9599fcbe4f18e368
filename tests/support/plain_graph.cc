#include "tests/support/plain_graph.h"

#include <array>

namespace hostgraph {
namespace {

constexpr std::array kServices{Service(protocol::kTcp, 22), Service(protocol::kTcp, 445),
                               Service(protocol::kUdp, 53), Service(protocol::kIcmp)};

// The ticks that could witness a pattern edge, for each edge of the graph.
std::map<HostPair, std::set<Time>> WitnessesOf(const PlainGraph& graph, const Pattern::Edge& edge) {
  const PlainGraph kept = graph.Where({.labels = edge.labels});
  std::map<HostPair, std::set<Time>> ticks;
  for (const auto& [pair, traffic] : kept.Edges()) {
    if (traffic.bytes >= edge.min_bytes) ticks[pair] = kept.TicksOf(pair);
  }
  return ticks;
}

bool KeepsTime(const Pattern& pattern, std::span<const Time> times) {
  const auto [earliest, latest] = std::ranges::minmax(times);
  return (!pattern.ordered || std::ranges::is_sorted(times)) &&
         latest - earliest <= pattern.within.value_or(Duration::max());
}

bool AnyChoiceKeepsTime(const Pattern& pattern, std::span<const std::set<Time>> options,
                        std::vector<Time> chosen) {
  if (options.empty()) return true;
  chosen.emplace_back();
  return std::ranges::any_of(options.front(), [&](Time tick) {
    chosen.back() = tick;
    return KeepsTime(pattern, chosen) && AnyChoiceKeepsTime(pattern, options.subspan(1), chosen);
  });
}

std::vector<std::vector<Address>> Assignments(const Pattern& pattern,
                                              const std::set<Address>& hosts) {
  std::vector<std::vector<Address>> assignments(1);
  for (const Pattern::End& end : pattern.ends) {
    for (const std::vector<Address>& partial : std::exchange(assignments, {})) {
      for (const Address host : hosts) {
        if (std::ranges::count(partial, host) > 0) continue;
        if (end.variable.empty() ? host != end.host : !end.Allows(host)) continue;
        assignments.emplace_back(partial).push_back(host);
      }
    }
  }
  return assignments;
}

}  // namespace

void PlainGraph::Add(const SealedTick& tick) {
  for (const TickRecord& record : tick.records)
    rows.push_back({.tick = tick.start, .record = record});
}

PlainGraph PlainGraph::Where(const Filter& filter) const {
  PlainGraph kept;
  for (const Row& row : rows) {
    if (filter.range.Contains(row.tick) && filter.labels.Matches(row.record.label)) {
      kept.rows.push_back(row);
    }
  }
  return kept;
}

std::map<HostPair, Activity> PlainGraph::Edges() const {
  std::map<HostPair, Activity> edges;
  for (const Row& row : rows) edges[row.edge()] += row.record.traffic;
  return edges;
}

std::set<Address> PlainGraph::Hosts() const {
  std::set<Address> hosts;
  for (const Row& row : rows) hosts.insert({row.record.src, row.record.dst});
  return hosts;
}

std::set<Time> PlainGraph::TicksOf(HostPair edge) const {
  std::set<Time> ticks;
  for (const Row& row : rows) {
    if (row.edge() == edge) ticks.insert(row.tick);
  }
  return ticks;
}

std::map<Address, uint32_t> PlainGraph::Hops(Address start, Direction direction,
                                             uint32_t max_hops) const {
  std::map<Address, uint32_t> hops{{start, 0}};
  for (uint32_t round = 0; round < max_hops && round < hops.size(); ++round) {
    for (const Row& row : rows) {
      auto [from, to] = row.edge();
      if (direction == Direction::kIn) std::swap(from, to);
      if (hops.contains(from) && hops[from] == round) hops.emplace(to, round + 1);
    }
  }
  hops.erase(start);
  return hops;
}

std::map<Address, std::pair<uint32_t, Time>> PlainGraph::OrderedHops(Address start,
                                                                     Direction direction,
                                                                     uint32_t max_hops) const {
  const int sign = direction == Direction::kOut ? 1 : -1;
  std::map<Address, std::pair<uint32_t, Duration>> best{{start, {0, Duration::min()}}};
  for (uint32_t round = 0; round < max_hops; ++round) {
    const auto before = best;
    for (const Row& row : rows) {
      auto [from, to] = row.edge();
      if (sign < 0) std::swap(from, to);
      const Duration time = sign * row.tick.time_since_epoch();
      if (!before.contains(from) || before.at(from).second > time) continue;
      Duration& arrival = best.try_emplace(to, round + 1, time).first->second.second;
      arrival = std::min(arrival, time);
    }
    if (best == before) break;
  }
  std::map<Address, std::pair<uint32_t, Time>> reached;
  for (const auto& [host, way] : best) {
    if (host != start) reached[host] = {way.first, Time(sign * way.second)};
  }
  return reached;
}

std::set<std::vector<Address>> PlainGraph::Matches(const Pattern& pattern) const {
  std::vector<std::map<HostPair, std::set<Time>>> witnesses;
  for (const Pattern::Edge& edge : pattern.edges) witnesses.push_back(WitnessesOf(*this, edge));
  std::set<std::vector<Address>> matches;
  for (const std::vector<Address>& hosts : Assignments(pattern, Hosts())) {
    std::vector<std::set<Time>> options;
    for (const Pattern::Edge& edge : pattern.edges) {
      options.push_back(
          witnesses[options.size()][{.src = hosts[edge.src], .dst = hosts[edge.dst]}]);
    }
    if (AnyChoiceKeepsTime(pattern, options, {})) matches.insert(hosts);
  }
  return matches;
}

bool PlainGraph::IsWitness(const Pattern& pattern, const std::vector<Address>& hosts,
                           std::span<const Time> times) const {
  for (size_t index = 0; const Pattern::Edge& edge : pattern.edges) {
    const HostPair pair{.src = hosts[edge.src], .dst = hosts[edge.dst]};
    if (!Where({.labels = edge.labels}).TicksOf(pair).contains(times[index++])) return false;
  }
  return KeepsTime(pattern, times.first(pattern.edges.size()));
}

Pattern RandomPattern(Dice& dice, uint32_t hosts) {
  Pattern pattern{.ends = {{.variable = "?0"}}, .edges = {}, .ordered = dice.OneIn(2)};
  if (dice.OneIn(2)) pattern.within = dice.Below(12) * 1s;
  for (uint32_t left = dice.Between(1, 4); left > 0; --left) {
    Pattern::Edge edge{.src = dice.Below(pattern.ends.size()),
                       .dst = dice.Below(pattern.ends.size()),
                       .labels = RandomLabels(dice),
                       .min_bytes = dice.OneIn(4) ? dice.Between(1, 12) * 100 : 0};
    if (pattern.ends.size() < 4 && !dice.OneIn(4)) {
      (dice.OneIn(2) ? edge.src : edge.dst) = pattern.ends.size();
      pattern.ends.push_back({.variable = "?" + std::to_string(pattern.ends.size())});
    }
    pattern.edges.insert(pattern.edges.begin() + dice.Below(pattern.edges.size() + 1), edge);
  }
  if (dice.OneIn(4)) pattern.ends.back() = {.host = Host(dice.Below(hosts))};
  if (dice.OneIn(4) && pattern.ends.size() > 1)
    pattern.ends[0].confined_to = HostsOf(Prefix(Host(0), 126));
  return pattern;
}

std::vector<SealedTick> RandomTicks(Dice& dice, uint32_t ticks, uint32_t hosts,
                                    uint32_t most_records) {
  std::vector<SealedTick> made;
  for (uint32_t second = 0; second < ticks; second += dice.Between(1, 2)) {
    SealedTick& tick = made.emplace_back(SealedTick{.start = At(second * 1s)});
    std::set<std::tuple<Address, Address, Label>> taken;
    for (uint32_t left = dice.Below(most_records + 1); left > 0; --left) {
      const TickRecord record{
          .src = Host(dice.Below(hosts)),
          .dst = Host(dice.Below(dice.OneIn(4) ? 2 : hosts)),
          .label = Label(kServices[dice.Below(kServices.size())], !dice.OneIn(3),
                         static_cast<Outcome>(dice.Below(4))),
          .traffic = Sent(dice.Between(1, 9) * uint64_t{100}, dice.Between(1, 3),
                          dice.OneIn(20) ? dice.Below(40'000) : dice.Below(2))};
      if (taken.emplace(record.src, record.dst, record.label).second)
        tick.records.push_back(record);
    }
  }
  return made;
}

Filter RandomFilter(Dice& dice, uint32_t ticks) {
  Filter filter;
  if (dice.OneIn(3)) return filter;
  if (dice.OneIn(2)) filter.range.from = At(dice.Below(ticks) * 1s);
  if (dice.OneIn(2)) filter.range.to = At(dice.Between(ticks / 3, ticks) * 1s);
  filter.labels = RandomLabels(dice);
  return filter;
}

HostSet RandomHosts(Dice& dice, uint32_t hosts) {
  if (dice.OneIn(2)) return {};
  const HostSet some = HostsOf(Prefix(Host(dice.Below(hosts)), dice.OneIn(3) ? 126 : 128));
  return dice.OneIn(4) ? some.Complement() : some;
}

LabelFilter RandomLabels(Dice& dice) {
  LabelFilter labels{.services = {}, .initiated_only = dice.OneIn(3)};
  if (dice.OneIn(4)) labels = LabelFilter::Connected();
  if (dice.OneIn(8)) labels.outcomes = {Outcome::kRefused, Outcome::kUnanswered};
  if (dice.OneIn(4)) labels.services = ServicesLike(Service(protocol::kTcp));
  if (dice.OneIn(6)) labels.services = ServicesLike(kServices[0]).Union(ServicesLike(kServices[2]));

  return labels;
}

}  // namespace hostgraph
