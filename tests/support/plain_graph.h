#pragma once

#include <map>
#include <set>
#include <vector>

#include "core/model/pattern.h"
#include "core/model/sealed_tick.h"
#include "core/query/edges.h"
#include "tests/support/values.h"

namespace hostgraph {

// The graph as a plain list of records, for tests to compare against.
struct PlainGraph {
  struct Row {
    HostPair edge() const { return {.src = record.src, .dst = record.dst}; }

    Time tick;
    TickRecord record;
  };

  void Add(const SealedTick& tick);
  PlainGraph Where(const Filter& filter) const;
  std::map<HostPair, Activity> Edges() const;
  std::set<Address> Hosts() const;
  std::set<Time> TicksOf(HostPair edge) const;

  // The fewest hops to every other host that `start` reaches.
  std::map<Address, uint32_t> Hops(Address start, Direction direction, uint32_t max_hops) const;

  // The same by paths in time order, with the earliest arrival or the latest departure.
  std::map<Address, std::pair<uint32_t, Time>> OrderedHops(Address start, Direction direction,
                                                           uint32_t max_hops) const;

  // Tries every assignment of hosts to the pattern's ends, and every choice of witnesses.
  std::set<std::vector<Address>> Matches(const Pattern& pattern) const;
  bool IsWitness(const Pattern& pattern, const std::vector<Address>& hosts,
                 std::span<const Time> times) const;

  std::vector<Row> rows;
};

// One-second ticks among Host(0) to Host(hosts - 1), some of them skipped.
std::vector<SealedTick> RandomTicks(Dice& dice, uint32_t ticks, uint32_t hosts,
                                    uint32_t most_records);

// Often no filter at all.
Filter RandomFilter(Dice& dice, uint32_t ticks);
LabelFilter RandomLabels(Dice& dice);
HostSet RandomHosts(Dice& dice, uint32_t hosts);

// One to four connected edges.
Pattern RandomPattern(Dice& dice, uint32_t hosts);

}  // namespace hostgraph
