#include "core/query/stored/pair_merge.h"

#include <utility>
#include <vector>

namespace hostgraph {
namespace {

// Without a branch: which stream is next is as good as random.
bool IsBefore(const SortedPair& a, const SortedPair& b) {
  const auto number = [](Address host) { return (__uint128_t{host.high} << 64) | host.low; };
  const int is_lower = number(a.low) < number(b.low) ? 1 : 0;
  const int is_not_higher = number(a.low) <= number(b.low) ? 1 : 0;
  const int has_lower_peer = number(a.high) < number(b.high) ? 1 : 0;
  return (is_lower | (is_not_higher & has_lower_peer)) != 0;
}

// A tournament in which each node keeps the loser, so that a step takes one comparison a level.
class PairMerge final : public PairStream {
 public:
  explicit PairMerge(PairStreams streams) : streams_(std::move(streams)) { PlayAll(); }

  void Take(LabelSums& sums) override {
    const SortedPair taken = pair();
    while (true) {
      winner_.stream->Take(sums);
      if (winner_.stream->done()) {
        PlayAll();
        if (done()) return;
      } else {
        PlayWinnerAgain();
      }
      if (winner_.stream->pair() != taken) break;
    }
    MoveTo(winner_.stream->pair());
  }

 private:
  struct Player {
    PairStream* stream = nullptr;
    size_t leaf = 0;
  };

  void PlayAll() {
    std::erase_if(streams_, [](const auto& stream) { return stream->done(); });
    const size_t count = streams_.size();
    if (count == 0) {
      End();
      return;
    }
    std::vector<Player> winners(2 * count);
    losers_.resize(count);
    for (size_t i = 0; i < count; ++i)
      winners[count + i] = {.stream = streams_[i].get(), .leaf = count + i};
    for (size_t node = count - 1; node > 0; --node) {
      winners[node] = winners[2 * node];
      losers_[node] = winners[(2 * node) + 1];
      if (IsBefore(losers_[node].stream->pair(), winners[node].stream->pair()))
        std::swap(losers_[node], winners[node]);
    }
    winner_ = winners[1];
    MoveTo(winner_.stream->pair());
  }

  void PlayWinnerAgain() {
    for (size_t node = winner_.leaf / 2; node > 0; node /= 2) {
      if (IsBefore(losers_[node].stream->pair(), winner_.stream->pair()))
        std::swap(losers_[node], winner_);
    }
  }

  PairStreams streams_;
  std::vector<Player> losers_;  // Node n has the nodes 2n and 2n + 1 below it.
  Player winner_;
};

}  // namespace

std::unique_ptr<PairStream> MergePairs(PairStreams streams) {
  if (streams.size() == 1) return std::move(streams.front());
  return std::make_unique<PairMerge>(std::move(streams));
}

// Days have most of the pairs, so the many short streams meet each other first.
std::unique_ptr<PairStream> MergeParts(const RecordSource& source, std::span<const RangePart> parts,
                                       Budget& budget) {
  PairStreams days;
  PairStreams shorter;
  for (const RangePart& part : parts)
    (part.sum == SumKind::kDay ? days : shorter).push_back(source.OpenPairs(part, budget));
  if (!shorter.empty()) days.push_back(MergePairs(std::move(shorter)));
  return MergePairs(std::move(days));
}

}  // namespace hostgraph
