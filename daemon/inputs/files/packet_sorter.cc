#include "daemon/inputs/files/packet_sorter.h"

#include <fcntl.h>

#include <algorithm>
#include <filesystem>

namespace hostgraph {
namespace {

constexpr size_t kPacketsPerCall = 1024;

auto Unsortable() {
  const std::string cause = LastSystemError();
  return Fail("it is too long to sort in memory, and $TMPDIR cannot take it: {}", cause);
}

}  // namespace

Result<> PacketSorter::Add(const Packet& packet) {
  unsorted_.push_back(packet);
  return unsorted_.size() > run_length_ ? Spill() : Result<>();
}

Result<> PacketSorter::Finish() {
  std::ranges::stable_sort(unsorted_, {}, &Packet::time);
  runs_.push_back({.ready = std::move(unsorted_)});
  for (size_t index = 0; index < runs_.size(); ++index) {
    if (auto queued = Enqueue(index); !queued) return queued;
  }
  return {};
}

Result<bool> PacketSorter::Fill(PacketBatch& batch) {
  while (!batch.full() && !turns_.empty()) {
    const size_t index = turns_.top().second;
    turns_.pop();
    batch.packets.push_back(runs_[index].ready.front());
    ++batch.frames;
    runs_[index].ready.pop_front();
    if (const auto queued = Enqueue(index); !queued) return tl::unexpected(queued.error());
  }
  return !turns_.empty();
}

Result<> PacketSorter::Spill() {
  if (!file_.valid()) {
    std::error_code ignored;
    std::string path = std::filesystem::temp_directory_path(ignored) / "hostgraph-XXXXXX";
    file_ = Descriptor(mkostemp(path.data(), O_CLOEXEC));
    if (!file_.valid()) return Unsortable();
    unlink(path.c_str());
  }
  std::ranges::stable_sort(unsorted_, {}, &Packet::time);
  const size_t start = runs_.empty() ? 0 : runs_.back().end_in_file;
  for (auto next = unsorted_.begin(); next != unsorted_.end();) {
    const auto from =
        std::exchange(next, next + std::min<ptrdiff_t>(kPacketsPerCall, unsorted_.end() - next));
    const std::vector<Packet> part(from, next);
    const size_t bytes = part.size() * sizeof(Packet);
    errno = ENOSPC;  // What a short write means.
    if (std::cmp_not_equal(write(file_.get(), part.data(), bytes), bytes)) return Unsortable();
  }
  runs_.push_back({.ready = {}, .next_in_file = start, .end_in_file = start + unsorted_.size()});
  unsorted_.clear();
  return {};
}

// Gives the run its next turn, if it has packets left.
Result<> PacketSorter::Enqueue(size_t index) {
  Run& run = runs_[index];
  if (run.ready.empty() && run.next_in_file < run.end_in_file) {
    const size_t share = std::clamp<size_t>(run_length_ / runs_.size(), 1, kPacketsPerCall);
    std::vector<Packet> part(std::min(share, run.end_in_file - run.next_in_file));
    const size_t bytes = part.size() * sizeof(Packet);
    const auto offset = static_cast<off_t>(run.next_in_file * sizeof(Packet));
    if (std::cmp_not_equal(pread(file_.get(), part.data(), bytes, offset), bytes))
      return Unsortable();
    run.next_in_file += part.size();
    run.ready.assign(part.begin(), part.end());
  }
  if (!run.ready.empty()) turns_.emplace(run.ready.front().time, index);
  return {};
}

}  // namespace hostgraph
