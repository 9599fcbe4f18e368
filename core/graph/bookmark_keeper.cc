#include "core/graph/bookmark_keeper.h"

#include <algorithm>
#include <iterator>
#include <vector>

namespace hostgraph {
namespace {

// Moves the row from the stretch that waits for it to one with the same terms that is booked.
Stretch* AdmitAgain(std::vector<Stretch>& stretches, const LogRow& row, Time open_from) {
  auto waiting = std::ranges::find_if(stretches, [&](const Stretch& stretch) {
    return stretch.is_waiting() && stretch.from.offset < row.to.offset &&
           row.to.offset <= stretch.to;
  });
  if (waiting == stretches.end()) return nullptr;
  Stretch part = *waiting;
  part.booked_from = std::max(part.first_tick, open_from);
  const auto continues = [&](const Stretch& before) {
    return before.to == part.from.offset && before.first_tick == part.first_tick &&
           before.last_tick == part.last_tick && before.counted_before == part.counted_before &&
           before.booked_from == part.booked_from;
  };
  if (waiting == stretches.begin() || !continues(*std::prev(waiting))) {
    part.has_future_rows = true;  // It may have, for all that is stored.
    waiting = std::next(stretches.insert(waiting, part));
  }
  Stretch& booked = *std::prev(waiting);
  booked.to = row.to.offset;
  waiting->from = row.to;
  if (waiting->to == row.to.offset) stretches.erase(waiting);
  return &booked;
}

}  // namespace

Stretch* BookmarkKeeper::Admit(FileMark& file, const LogRow& row, TimeRange open) {
  snapshot_.reset();
  if (row.to.offset <= file.read_to.offset) return AdmitAgain(file.stretches, row, open.from);
  Stretch& stretch = AdmitNew(file, row, open);
  stretch.to = row.to.offset;
  file.read_to = row.to;
  if (!stretch.has_future_rows)
    stretch.last_tick = std::max(stretch.last_tick, open.to - resolution_);
  stretch.has_future_rows |= std::ranges::any_of(
      row.packets, [&](const Packet& packet) { return packet.time >= open.to; });
  return &stretch;
}

Stretch& BookmarkKeeper::AdmitNew(FileMark& file, const LogRow& row, TimeRange open) const {
  const Time present = open.to - resolution_;
  const bool is_crowded = file.stretches.size() >= kManyStretches;
  if (!file.stretches.empty()) {
    Stretch& last = file.stretches.back();
    const bool is_all_open = last.counted_before == Time::min() && last.first_tick >= open.from;
    if (last.to == row.from.offset && !last.is_waiting() && is_all_open &&
        (!last.has_future_rows || last.last_tick == present || is_crowded)) {
      return last;
    }
  }
  const Duration spared =
      is_crowded ? (open.to - open.from) / static_cast<int64_t>(kManyStretches) : Duration::zero();
  const Time first_tick = Floor(open.from + spared, resolution_);
  return file.stretches.emplace_back(Stretch{
      .from = row.from, .first_tick = first_tick, .last_tick = present, .booked_from = first_tick});
}

std::shared_ptr<const Bookmarks> BookmarkKeeper::Seal(Time tick) {
  for (auto& [path, bookmark] : bookmarks_) {
    for (auto& [number, file] : bookmark.files) {
      for (Stretch& stretch : file.stretches) {
        if (stretch.booked_from > tick) continue;
        stretch.counted_before = std::max(stretch.counted_before, tick + resolution_);
        snapshot_.reset();
      }
      std::erase_if(file.stretches, [&](const Stretch& stretch) {
        return stretch.booked_from <= tick && stretch.booked_to <= tick;
      });
    }
  }
  if (!snapshot_ && !bookmarks_.empty()) snapshot_ = std::make_shared<const Bookmarks>(bookmarks_);
  return snapshot_;
}

}  // namespace hostgraph
