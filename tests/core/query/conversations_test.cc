#include "core/query/conversations.h"

#include <gmock/gmock.h>

#include <map>
#include <set>
#include <tuple>

#include "config/settings.h"
#include "core/query/services.h"
#include "tests/core/query/random_world.h"
#include "tests/support/property.h"

namespace hostgraph {
namespace {

using ConversationKey = std::tuple<Address, Address, Service>;
using PlainConversations = std::map<ConversationKey, Conversation>;

ConversationSelection RandomConversationSelection(Dice& dice, uint32_t hosts) {
  return {RandomHosts(dice, hosts), RandomHosts(dice, hosts), RandomHosts(dice, hosts)};
}

PlainConversations ConversationsIn(const PlainGraph& graph, const ConversationSelection& wanted) {
  PlainConversations all;
  for (const auto& [tick, record] : graph.rows) {
    const bool is_call = record.label.initiated();
    const Address client = is_call ? record.src : record.dst;
    const Address server = is_call ? record.dst : record.src;
    if (!wanted.clients.Contains(client) || !wanted.servers.Contains(server) ||
        (!wanted.either_end.Contains(client) && !wanted.either_end.Contains(server)))
      continue;
    Conversation& sum = all[{client, server, record.label.service()}];
    (is_call ? sum.sent : sum.received) += record.traffic.sent();
    sum.connections.at(static_cast<size_t>(record.label.outcome())) += record.traffic.connections;
    sum.span = sum.span.Hull({.from = tick, .to = tick + Duration(1)});
  }
  return all;
}

ConversationKey KeyOf(const GraphView& view, const Conversation& row) {
  return {view.AddressOf(row.client), view.AddressOf(row.server), row.service};
}

auto FiguresOf(const Conversation& row) {
  return std::tuple(row.sent, row.received, row.connections, row.span);
}

TEST(Conversations, AreSummedOnceHoweverFewFitInMemory) {
  ForAll([](Dice& dice, uint32_t size) {
    const RandomWorld world(dice, size);
    const ConversationSelection selection = RandomConversationSelection(dice, world.hosts);
    MemoryPool little(KiB(8));
    Budget budget(dice.OneIn(2) ? &little : nullptr, nullptr);
    WindowView view(world.window, budget);
    PlainConversations expected = ConversationsIn(world.model, selection);
    ForEachConversation(view, world.filter, selection, std::nullopt, [&](const Conversation& row) {
      const auto found = expected.extract(KeyOf(view, row));
      ASSERT_TRUE(found);
      EXPECT_EQ(FiguresOf(row), FiguresOf(found.mapped()));
    });
    EXPECT_TRUE(expected.empty());
  });
}

TEST(Conversations, AreRankedByBytesAndThenByTheirEnds) {
  ForAll([](Dice& dice, uint32_t size) {
    RandomWorld world(dice, size);
    const PlainConversations all = ConversationsIn(world.model, {});
    std::vector<ConversationKey> expected;
    for (const auto& entry : all) expected.push_back(entry.first);
    std::ranges::stable_sort(expected, std::greater(),
                             [&](const ConversationKey& key) { return all.at(key).bytes(); });
    std::vector<ConversationKey> listed;
    for (const Conversation& row :
         ListConversations(world.view, world.filter, {}, ConversationSort::kBytes, kWholeList)
             .TakeRows())
      listed.push_back(KeyOf(world.view, row));
    EXPECT_EQ(listed, expected);
  });
}

TEST(Conversations, ServicesCountTheirClientsAndServersOnce) {
  ForAll([](Dice& dice, uint32_t size) {
    RandomWorld world(dice, size);
    const ConversationSelection selection = RandomConversationSelection(dice, world.hosts);
    struct Use {
      uint64_t bytes = 0;
      std::set<Address> clients;
      std::set<Address> servers;
    };
    std::map<Service, Use> expected;
    for (const auto& [key, sum] : ConversationsIn(world.model, selection)) {
      const auto& [client, server, service] = key;
      expected[service].bytes += sum.bytes();
      expected[service].clients.insert(client);
      expected[service].servers.insert(server);
    }
    const auto listing = ListServices(world.view, world.filter, selection, kWholeList);
    ASSERT_EQ(listing.total(), expected.size());
    for (const ServiceUse& row : listing.rows()) {
      const Use& use = expected.at(row.service);
      EXPECT_EQ(std::tuple(row.traffic.bytes, row.clients, row.servers),
                std::tuple(use.bytes, use.clients.size(), use.servers.size()));
    }
  });
}

TEST(Conversations, ChangesAreInOnlyOneOfTwoRanges) {
  ForAll([](Dice& dice, uint32_t size) {
    RandomWorld world(dice, size);
    const Time middle = At(dice.Below(size + 1) * 1s);
    const TimeRange early = world.filter.range.Intersect({.to = middle});
    const Filter late{.range = world.filter.range.Intersect({.from = middle}),
                      .labels = world.filter.labels};
    const PlainConversations before = ConversationsIn(world.model.Where({.range = early}), {});
    const PlainConversations after = ConversationsIn(world.model.Where(late), {});
    std::map<ConversationKey, std::pair<bool, uint64_t>> expected;
    for (const auto& [key, sum] : after) {
      if (!before.contains(key)) expected[key] = {true, sum.bytes()};
    }
    for (const auto& [key, sum] : before) {
      if (!after.contains(key)) expected[key] = {false, sum.bytes()};
    }
    std::map<ConversationKey, std::pair<bool, uint64_t>> listed;
    for (const Conversation& row : ListChanges(world.view, late, {}, {.baseline = early},
                                               ConversationSort::kBytes, kWholeList)
                                       .TakeRows())
      listed[KeyOf(world.view, row)] = {row.is_in_range, row.bytes()};
    EXPECT_EQ(listed, expected);
  });
}

}  // namespace
}  // namespace hostgraph
