#include "core/query/conversations.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/query/edge_selection.h"
#include "core/structures/hash.h"

namespace hostgraph {
namespace {

// The sums of the conversations whose hashes lie in one interval. When it is full, it halves the
// interval and lets the others go, for a later reading.
class ConversationSums {
 public:
  explicit ConversationSums(const Budget& budget)
      : capacity_(std::max<size_t>(budget.memory_limit() / kMemoryPerConversation, 1)),
        sums_(budget.memory()) {}

  void Add(const ConversationPart& part, bool is_baseline) {
    const Key key{Join(part.client, part.server), part.label.service().index()};
    if (!IsDue(key)) return;
    Conversation& sum = sums_[key];
    sum.client = part.client;
    sum.server = part.server;
    sum.service = part.label.service();
    (is_baseline ? sum.is_in_baseline : sum.is_in_range) = true;
    (part.label.initiated() ? sum.sent : sum.received) += part.traffic.sent();
    sum.connections.at(static_cast<size_t>(part.label.outcome())) += part.traffic.connections;
    sum.span = sum.span.Hull(part.span);
    if (sums_.size() <= capacity_ || width_ == 1) return;
    width_ /= 2;
    boost::unordered::erase_if(sums_, [&](const auto& entry) { return !IsDue(entry.first); });
  }

  // Visits the sums, and goes on to the next interval. Returns false if there is none.
  bool Finish(ConversationVisitor visit) {
    for (const auto& [key, sum] : sums_) visit(sum);
    sums_.clear();
    first_ += width_;
    return first_ < kHashes;
  }

 private:
  using Key = std::pair<uint64_t, uint32_t>;

  static constexpr uint64_t kHashes = uint64_t{1} << 32;
  // While it grows, the table takes up to four times its entries. It gets half of the memory.
  static constexpr size_t kMemoryPerConversation = 8 * (sizeof(Key) + sizeof(Conversation));

  bool IsDue(const Key& key) const {
    return width_ == kHashes ||
           HighHalf(Hasher::Scramble(Hasher::Scramble(key.first) + key.second)) - first_ < width_;
  }

  size_t capacity_;
  uint64_t first_ = 0;
  uint64_t width_ = kHashes;
  QueryMap<Key, Conversation> sums_;
};

// Selections that have no conversation in common, with the client as the source. One host at either
// end makes two that can each be looked up.
std::vector<EdgeSelection> SplitByEnd(const ConversationSelection& selection) {
  const HostSet& clients = selection.clients;
  const HostSet& either_end = selection.either_end;
  return {{.src = clients.Intersect(either_end), .dst = selection.servers},
          {.src = clients.Without(either_end), .dst = selection.servers.Intersect(either_end)}};
}

void AddParts(GraphView& view, const Filter& filter, const EdgeSelection& selection,
              bool is_baseline, ConversationSums& sums) {
  const std::optional<Ends> ends = selection.Narrow(view);
  if (!ends) return;
  view.ForEachConversationPart(*ends, filter, [&](const ConversationPart& part) {
    if (selection.Matches(view, part.client, part.server)) sums.Add(part, is_baseline);
  });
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

void ForEachConversation(GraphView& view, const Filter& filter,
                         const ConversationSelection& selection, std::optional<TimeRange> baseline,
                         ConversationVisitor visit) {
  const std::vector<EdgeSelection> halves = SplitByEnd(selection);
  ConversationSums sums(view.budget());
  const auto offer = [&](const Conversation& sum) {
    if (!selection.needs_call || sum.sent != Traffic{} || sum.all_connections() > 0) visit(sum);
  };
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
  } while (sums.Finish(offer) && !view.budget().shortfall());
}

Listing<Conversation> ListConversations(GraphView& view, const Filter& filter,
                                        const ConversationSelection& selection,
                                        ConversationSort sort, Page page) {
  auto ranking = RankConversations(view, sort, page);
  ForEachConversation(view, filter, selection, std::nullopt,
                      [&](const Conversation& row) { ranking.Add(row); });
  return std::move(ranking).Finish();
}

Listing<Conversation> ListChanges(GraphView& view, const Filter& filter,
                                  const ConversationSelection& selection, ChangeQuestion question,
                                  ConversationSort sort, Page page) {
  auto ranking = RankConversations(view, sort, page);
  ForEachConversation(view, filter, selection, question.baseline, [&](const Conversation& row) {
    if (row.is_in_range == row.is_in_baseline) return;
    if (row.is_in_range ? question.wants_new : question.wants_gone) ranking.Add(row);
  });
  return std::move(ranking).Finish();
}

}  // namespace hostgraph
