#pragma once

#include <algorithm>
#include <cstddef>
#include <memory_resource>
#include <span>
#include <vector>

namespace hostgraph {

struct Page {
  static constexpr size_t kDefaultLimit = 100;
  static constexpr size_t kMaxLimit = 100'000;

  size_t offset = 0;
  size_t limit = kDefaultLimit;
};

// One page of a list, and the length of the whole list.
template <typename Row>
class Listing {
 public:
  Listing(Page page, std::pmr::memory_resource* memory) : page_(page), rows_(memory) {}

  // Of a page that was cut out elsewhere.
  Listing(Page page, std::pmr::vector<Row> rows, size_t total)
      : page_(page), rows_(std::move(rows)), total_(total) {}

  // Takes the rows of the whole list in order.
  void Append(const Row& row) {
    if (total_ >= page_.offset && rows_.size() < page_.limit) rows_.push_back(row);
    ++total_;
  }

  const std::pmr::vector<Row>& rows() const { return rows_; }
  std::span<Row> mutable_rows() { return rows_; }
  std::pmr::vector<Row> TakeRows() && { return std::move(rows_); }
  size_t total() const { return total_; }

 private:
  template <typename, typename>
  friend class Ranking;

  Page page_;
  std::pmr::vector<Row> rows_;
  size_t total_ = 0;
};

// Makes a Listing of rows that come in any order, holding only those up to the page's end.
// `Before` is a total order, so that pages fit together.
template <typename Row, typename Before>
class Ranking {
 public:
  Ranking(Page page, std::pmr::memory_resource* memory, Before before)
      : listing_(page, memory), before_(before), kept_(page.offset + page.limit) {}

  void Add(const Row& row) {
    Add(row, [](Row& /*kept*/) {});
  }

  // `prepare` changes a row that is kept for now, but not its rank. Most rows are turned away, so
  // that much is small enough to be inlined.
  template <typename Preparer>
  void Add(const Row& row, Preparer prepare) {
    const std::pmr::vector<Row>& heap = listing_.rows_;
    ++listing_.total_;
    if (heap.size() >= kept_ && (heap.empty() || !before_(row, heap.front()))) return;
    Row kept = row;
    prepare(kept);
    Keep(kept);
  }

  Listing<Row> Finish() && {
    std::pmr::vector<Row>& rows = listing_.rows_;
    std::ranges::sort(rows, before_);
    const auto skipped = static_cast<ptrdiff_t>(std::min(listing_.page_.offset, rows.size()));
    rows.erase(rows.begin(), rows.begin() + skipped);
    return std::move(listing_);
  }

 private:
  [[gnu::noinline]] void Keep(const Row& row) {
    std::pmr::vector<Row>& heap = listing_.rows_;
    if (heap.size() == kept_) {
      std::ranges::pop_heap(heap, before_);
      heap.pop_back();
    }
    heap.push_back(row);
    std::ranges::push_heap(heap, before_);
  }

  Listing<Row> listing_;
  Before before_;
  size_t kept_;
};

template <typename Row, typename Before>
Ranking<Row, Before> RankBy(Page page, std::pmr::memory_resource* memory, Before before) {
  return {page, memory, before};
}

}  // namespace hostgraph
