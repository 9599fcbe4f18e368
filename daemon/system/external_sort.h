#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory_resource>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/model/result.h"
#include "daemon/system/temporary_file.h"

namespace hostgraph {

// What a sort may use.
struct SortRoom {
  size_t memory_bytes =
      0;  // For its rows. While they grow or are sorted, it takes half as much again.
  std::pmr::memory_resource* memory = std::pmr::get_default_resource();
  uint64_t file_bytes = UINT64_MAX;
};

enum class EqualRows : bool { kInAnyOrder, kAsAdded };

// Sorts any number of rows within a limit of memory. Beyond it, sorted runs go to a temporary file,
// and are merged as they are read.
template <typename Row, typename Before, EqualRows Equals = EqualRows::kInAnyOrder>
class ExternalSort {
  static_assert(std::is_trivially_copyable_v<Row>);

 public:
  explicit ExternalSort(const SortRoom& room)
      : run_length_(std::max<size_t>(room.memory_bytes / sizeof(Row), 1)),
        max_file_bytes_(room.file_bytes),
        rows_(room.memory),
        runs_(room.memory),
        turns_(room.memory) {}

  Result<> Add(const Row& row) {
    if (rows_.size() == run_length_) {
      if (auto spilled = Spill(); !spilled) return spilled;
    } else if (rows_.size() == rows_.capacity()) {
      rows_.reserve(rows_.size() < run_length_ / 4 ? (2 * rows_.size()) + 1 : run_length_);
    }
    rows_.push_back(row);
    ++size_;
    return {};
  }

  // After the last Add, and before the first Next.
  Result<> Finish() {
    if (!file_) {
      SortRows();
      return {};
    }
    if (auto spilled = Spill(); !spilled) return spilled;
    // From here on, `rows_` has a slice for each run, to read into.
    slice_length_ = std::clamp<size_t>(run_length_ / runs_.size(), 1, kLongestSlice);
    rows_.shrink_to_fit();
    rows_.resize(slice_length_ * runs_.size());
    return Rewind();
  }

  // Nothing after the last row.
  Result<std::optional<Row>> Next() {
    if (!file_) return given_ < rows_.size() ? std::optional(rows_[given_++]) : std::nullopt;
    if (turns_.empty()) return std::nullopt;
    std::ranges::pop_heap(turns_, LaterTurn());
    const size_t run = turns_.back();
    turns_.pop_back();
    const std::optional<Row> row = rows_[runs_[run].next++];
    return Enqueue(run).map([&] { return row; });
  }

  // Next starts again with the first row.
  Result<> Rewind() {
    given_ = 0;
    turns_.clear();
    for (size_t run = 0; run < runs_.size(); ++run) {
      runs_[run] = {.next_in_file = uint64_t{run} * run_length_};
      if (auto queued = Enqueue(run); !queued) return queued;
    }
    return {};
  }

  uint64_t size() const { return size_; }

 private:
  static constexpr size_t kLongestSlice = 1024;

  // All count rows. Every run but the last has `run_length_` of them.
  struct Run {
    uint64_t next_in_file = 0;
    size_t next = 0;  // In `rows_`, as is `end`.
    size_t end = 0;
  };

  static std::span<uint8_t> BytesOf(std::span<Row> rows) {
    return {reinterpret_cast<uint8_t*>(rows.data()), rows.size_bytes()};
  }

  auto LaterTurn() const {
    return [this](size_t a, size_t b) {
      const Row& of_a = rows_[runs_[a].next];
      const Row& of_b = rows_[runs_[b].next];
      return a > b ? !Before()(of_a, of_b) : Before()(of_b, of_a);
    };
  }

  void SortRows() {
    if constexpr (Equals == EqualRows::kAsAdded) {
      std::ranges::stable_sort(rows_, Before());
    } else {
      std::ranges::sort(rows_, Before());
    }
  }

  Result<> Spill() {
    if (size_ * sizeof(Row) > max_file_bytes_)
      return Fail("$TMPDIR can spare only {} MiB for it", max_file_bytes_ >> 20);
    if (!file_) {
      auto created = TemporaryFile::Create();
      if (!created) return tl::unexpected(created.error());
      file_ = *std::move(created);
    }
    SortRows();
    if (auto appended = file_->Append(BytesOf(rows_)); !appended) return appended;
    runs_.emplace_back();
    rows_.clear();
    return file_->Flush();
  }

  // Gives the run its next turn, if it has rows left.
  Result<> Enqueue(size_t index) {
    Run& run = runs_[index];
    if (run.next == run.end) {
      const uint64_t end_in_file = std::min<uint64_t>((uint64_t{index} + 1) * run_length_, size_);
      const size_t count = std::min<uint64_t>(slice_length_, end_in_file - run.next_in_file);
      if (count == 0 || !file_) return {};
      run.next = index * slice_length_;
      run.end = run.next + count;
      const auto slice = BytesOf(std::span(rows_).subspan(run.next, count));
      if (auto read = file_->ReadAt(run.next_in_file * sizeof(Row), slice); !read) return read;
      run.next_in_file += count;
    }
    turns_.push_back(index);
    std::ranges::push_heap(turns_, LaterTurn());
    return {};
  }

  size_t run_length_;
  uint64_t max_file_bytes_;
  uint64_t size_ = 0;
  std::pmr::vector<Row> rows_;
  size_t given_ = 0;  // Without a file.
  std::optional<TemporaryFile> file_;
  size_t slice_length_ = 0;
  std::pmr::vector<Run> runs_;
  std::pmr::vector<size_t> turns_;  // A heap of the runs that have rows left.
};

}  // namespace hostgraph
