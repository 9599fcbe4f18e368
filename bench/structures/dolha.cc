#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <deque>

#include "bench/structures/stream.h"
#include "core/structures/batches.h"

namespace hostgraph::bench {
namespace {

constexpr int64_t kSlidingTicks = 20;
constexpr int64_t kHoldTicks = 2;

class DolhaRing {
 public:
  void Append(int64_t time, std::span<const Dolha::Update> updates) {
    dolha_.Append(time, updates);
  }

  void ExpireBefore(int64_t time) {
    const size_t count = dolha_.CountBefore(time);
    for (size_t done = 0; done < count; ++done) {
      if (done % kPrefetchBatch == 0) dolha_.PrefetchOldest(std::min(kPrefetchBatch, count - done));
      dolha_.PopOldest();
    }
  }

  template <typename Visitor>
  void ForEachIn(int64_t from, int64_t to, Visitor visit) const {
    const size_t end = dolha_.CountBefore(to);
    for (size_t rank = dolha_.CountBefore(from); rank < end; ++rank) {
      const Dolha::Record record = dolha_[dolha_.PositionAt(rank)];
      visit(record.src, record.dst, record.weight.sent());
    }
  }

  template <typename Visitor>
  void ForEachTimeOf(uint32_t src, uint32_t dst, Visitor visit) const {
    const Dolha::Ends ends = dolha_.FindEdge(src, dst)->records;
    auto cursor = dolha_.Begin(Dolha::List::kTimeTravel, ends, Dolha::End::kOldest);
    for (visit(dolha_[cursor.at].time); cursor.at != ends.newest; visit(dolha_[cursor.at].time)) {
      dolha_.Advance(cursor);
    }
  }

 private:
  Dolha dolha_{1};
};

// The paper's rival: adjacency lists, and a time line through all records. Here each list is a hash
// map, or a server's would take minutes to search.
class ListsWithTimeLine {
 public:
  void Append(int64_t time, std::span<const Dolha::Update> updates) {
    for (const Dolha::Update& update : updates) {
      lists_.resize(std::max<size_t>({lists_.size(), update.src + 1, update.dst + 1}));
      const Entry* entry = &time_line_.emplace_back(Entry{.time = time, .update = update});
      lists_[update.src].out[update.dst].push_back(entry);
      lists_[update.dst].in[update.src].push_back(entry);
    }
  }

  void ExpireBefore(int64_t time) {
    const auto drop_oldest = [](Peers& peers, uint32_t peer) {
      const auto found = peers.find(peer);
      found->second.erase(found->second.begin());
      if (found->second.empty()) peers.erase(found);
    };
    for (; !time_line_.empty() && time_line_.front().time < time; time_line_.pop_front()) {
      const Dolha::Update& update = time_line_.front().update;
      drop_oldest(lists_[update.src].out, update.dst);
      drop_oldest(lists_[update.dst].in, update.src);
    }
  }

  template <typename Visitor>
  void ForEachIn(int64_t from, int64_t to, Visitor visit) const {
    auto entry = std::ranges::lower_bound(time_line_, from, {}, &Entry::time);
    for (; entry != time_line_.end() && entry->time < to; ++entry) {
      visit(entry->update.src, entry->update.dst, entry->update.weight.sent());
    }
  }

  template <typename Visitor>
  void ForEachTimeOf(uint32_t src, uint32_t dst, Visitor visit) const {
    for (const Entry* entry : lists_[src].out.at(dst)) visit(entry->time);
  }

 private:
  struct Entry {
    int64_t time;
    Dolha::Update update;
  };
  using Peers = boost::unordered_flat_map<uint32_t, std::vector<const Entry*>>;

  std::deque<Entry> time_line_;
  std::vector<PerDirection<Peers>> lists_;
};

template <typename Store>
void Feed(Store& store, bool slides) {
  for (int64_t time = 0; const auto& tick : Stream::Get().ticks) {
    if (slides) store.ExpireBefore(time - kSlidingTicks);
    store.Append(time++, tick);
  }
}

template <typename Store, bool kSlides>
void Update(benchmark::State& state) {
  const size_t records = Stream::Get().records;
  while (state.KeepRunning()) {
    auto store = std::make_unique<Store>();
    Feed(*store, kSlides);
    state.PauseTiming();
    store.reset();
    state.ResumeTiming();
  }
  CountNanoseconds(state, records);
}

template <typename Store>
void ExtractRange(benchmark::State& state) {
  Store store;
  Feed(store, /*slides=*/false);
  size_t records = 0;
  while (state.KeepRunning()) {
    uint64_t sum = records = 0;
    store.ForEachIn(20, 40, [&](uint32_t src, uint32_t dst, Traffic weight) {
      sum += src + dst + weight.bytes;
      ++records;
    });
    benchmark::DoNotOptimize(sum);
  }
  CountNanoseconds(state, records);
}

template <typename Store>
void FindPeriods(benchmark::State& state) {
  Store store;
  Feed(store, /*slides=*/false);
  const std::span edges = Stream::Get().edges;
  while (state.KeepRunning()) {
    size_t periods = 0;
    for (const Dolha::Update& edge : edges) {
      int64_t active_until = -1;
      store.ForEachTimeOf(edge.src, edge.dst, [&](int64_t time) {
        if (time > std::exchange(active_until, time + kHoldTicks)) ++periods;
      });
    }
    benchmark::DoNotOptimize(periods);
  }
  CountNanoseconds(state, edges.size());
}

BENCHMARK(Update<DolhaRing, false>)->Name("Dolha/Update");
BENCHMARK(Update<ListsWithTimeLine, false>)->Name("Dolha/Update, lists");
BENCHMARK(Update<DolhaRing, true>)->Name("Dolha/Update in a sliding window of 20 s");
BENCHMARK(Update<ListsWithTimeLine, true>)->Name("Dolha/Update in a sliding window of 20 s, lists");
BENCHMARK(ExtractRange<DolhaRing>)->Name("Dolha/A record of a range");
BENCHMARK(ExtractRange<ListsWithTimeLine>)->Name("Dolha/A record of a range, lists");
BENCHMARK(FindPeriods<DolhaRing>)->Name("Dolha/Periods of an edge");
BENCHMARK(FindPeriods<ListsWithTimeLine>)->Name("Dolha/Periods of an edge, lists");

}  // namespace
}  // namespace hostgraph::bench
