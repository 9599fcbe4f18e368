#include "core/query/conversations.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/query/edge_selection.h"
#include "core/query/ranker.h"
#include "core/query/scan.h"
#include "core/query/sums_by_turns.h"
#include "core/structures/hash.h"

namespace hostgraph {
namespace {

struct ConversationSum {
  using Part = std::pair<ConversationPart, bool>;  // And whether it is of the baseline.

  void Add(const Part& added) {
    const auto& [part, is_baseline] = added;
    row.client = part.client;
    row.server = part.server;
    row.Add(part.label, part.traffic, part.span, is_baseline);
  }

  Conversation row;
};

// By client and server, and by service.
using ConversationSums =
    SumsByTurns<std::pair<uint64_t, uint32_t>, ConversationSum, ConversationSum::Part>;

void AddParts(GraphView& view, const Filter& filter, const EdgeSelection& selection,
              bool is_baseline, ConversationSums& sums) {
  const std::optional<Ends> ends = selection.Narrow(view);
  if (!ends) return;
  view.ForEachConversationPart(*ends, filter, [&](const ConversationPart& part) {
    if (!selection.Matches(view, part.client, part.server)) return;
    sums.Add({Join(part.client, part.server), part.label.service().index()}, {part, is_baseline});
  });
}

// Unless they are those of single hosts, which are quicker to look up.
bool TryScanning(GraphView& view, const Filter& filter, std::span<const EdgeSelection> halves,
                 std::optional<TimeRange> baseline, ConversationVisitor visit) {
  std::vector<EdgeSelection> wanted;
  bool is_about_many = false;
  for (const EdgeSelection& half : halves) {
    const std::optional<Ends> ends = half.Narrow(view);
    if (!ends) continue;
    wanted.push_back(half);
    is_about_many = is_about_many || (!ends->src && !ends->dst);
  }
  const auto offer = [&](const Conversation& row) {
    const auto has_row = [&](const auto& half) {
      return half.Matches(view, row.client, row.server);
    };
    if (std::ranges::any_of(wanted, has_row)) visit(row);
  };
  return is_about_many &&
         view.ScanAll(
             {.filter = filter,
              .conversations = {{.visit = offer, .labels = filter.labels, .baseline = baseline}}});
}

auto KeepHostsIn(GraphView& view) {
  return [&view](Conversation& row) {
    row.client = view.Keep(row.client);
    row.server = view.Keep(row.server);
  };
}

uint64_t RankOf(const Conversation& row, ConversationSort sort) {
  switch (sort) {
    case ConversationSort::kSent:
      return row.sent.bytes;
    case ConversationSort::kReceived:
      return row.received.bytes;
    case ConversationSort::kConnections:
      return row.all_connections();
    case ConversationSort::kFirstSeen:
      return static_cast<uint64_t>((kLatestTime - row.span.from).count());
    case ConversationSort::kLastSeen:
      return static_cast<uint64_t>((row.span.to - kEarliestTime).count());
    case ConversationSort::kBytes:
      break;
  }
  return row.bytes();
}

auto RankConversations(const GraphView& view, ConversationSort sort, Page page) {
  return RankBy<Conversation>(
      page, view.memory(), [&view, sort](const Conversation& a, const Conversation& b) {
        if (RankOf(a, sort) != RankOf(b, sort)) return RankOf(a, sort) > RankOf(b, sort);
        return std::tuple(view.AddressOf(a.client), view.AddressOf(a.server), a.service) <
               std::tuple(view.AddressOf(b.client), view.AddressOf(b.server), b.service);
      });
}

}  // namespace

uint64_t Conversation::all_connections() const {
  return std::reduce(connections.begin(), connections.end());
}

std::vector<EdgeSelection> SplitByEnd(const ConversationSelection& selection) {
  const HostSet& clients = selection.clients;
  const HostSet& either_end = selection.either_end;
  return {{.src = clients.Intersect(either_end), .dst = selection.servers},
          {.src = clients.Without(either_end), .dst = selection.servers.Intersect(either_end)}};
}

void ForEachConversation(GraphView& view, const Filter& filter,
                         const ConversationSelection& selection, std::optional<TimeRange> baseline,
                         ConversationVisitor visit) {
  const std::vector<EdgeSelection> halves = SplitByEnd(selection);
  const auto offer = [&](const Conversation& sum) {
    if (!selection.needs_call || sum.has_call()) visit(sum);
  };
  if (TryScanning(view, filter, halves, baseline, offer)) return;
  ConversationSums sums(view.budget(), /*shares=*/2);
  do {
    for (const EdgeSelection& half : halves) {
      AddParts(view, filter, half, /*is_baseline=*/false, sums);
      if (baseline) {
        AddParts(view, {.range = *baseline, .labels = filter.labels}, half, /*is_baseline=*/true,
                 sums);
      }
    }
    // Half a baseline would make old conversations look new.
    if (baseline && view.budget().shortfall()) return;
  } while (sums.FinishTurn([&](const auto& /*key*/, const ConversationSum& sum) {
    offer(sum.row);
  }) && !view.budget().shortfall());
}

Listing<Conversation> ListConversations(GraphView& view, const Filter& filter,
                                        const ConversationSelection& selection,
                                        ConversationSort sort, Page page) {
  if (Ranker* ranker = view.ranker()) {
    if (auto listing = ranker->Conversations(filter, selection, sort, page))
      return *std::move(listing);
  }
  auto ranking = RankConversations(view, sort, page);
  ForEachConversation(view, filter, selection, std::nullopt,
                      [&](const Conversation& row) { ranking.Add(row, KeepHostsIn(view)); });
  return std::move(ranking).Finish();
}

Listing<Conversation> ListChanges(GraphView& view, const Filter& filter,
                                  const ConversationSelection& selection, ChangeQuestion question,
                                  ConversationSort sort, Page page) {
  auto ranking = RankConversations(view, sort, page);
  ForEachConversation(view, filter, selection, question.baseline, [&](const Conversation& row) {
    if (row.is_in_range == row.is_in_baseline) return;
    if (row.is_in_range ? question.wants_new : question.wants_gone)
      ranking.Add(row, KeepHostsIn(view));
  });
  return std::move(ranking).Finish();
}

}  // namespace hostgraph
