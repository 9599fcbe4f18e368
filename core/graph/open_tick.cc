#include "core/graph/open_tick.h"

#include "core/structures/batches.h"

namespace hostgraph {

OpenTick::OpenTick(size_t expected_sightings, Storage& spare) {
  held_.index = spare.index.IsSizedFor(expected_sightings) ? std::exchange(spare.index, HashIndex())
                                                           : HashIndex(expected_sightings);
  if (spare.main.capacity() >= expected_sightings / 16 * 15 &&
      spare.main.capacity() <= 2 * expected_sightings) {
    held_.main = std::move(spare.main);
    held_.details = std::move(spare.details);
    spare.main = {};
    spare.details = {};
  } else {
    held_.main.reserve(expected_sightings);
    held_.details.reserve(expected_sightings);
  }
}

void OpenTick::ShowTo(ConnectionTracker& tracker) {
  tracker.Observe(Sightings{held_.main, held_.details}.From(std::exchange(shown_, size())));
}

void OpenTick::ForEachConnection(ConnectionTable::IdVisitor visit) const {
  for (const SightingDetails& details : held_.details) {
    if (details.connection != SightingDetails::kNoConnection) visit(details.connection);
  }
}

std::vector<TickRecord> OpenTick::Seal(ConnectionTracker& tracker, const Hasher& hasher,
                                       Storage& spare) && {
  HashIndex& index = held_.index;
  index.Clear();
  std::vector<TickRecord> records;
  records.reserve(size());
  std::array<TickRecord, kPrefetchBatch> judged;
  std::array<uint32_t, kPrefetchBatch> hashes{};
  for (size_t start = 0; start < size(); start += kPrefetchBatch) {
    const size_t length = std::min(kPrefetchBatch, size() - start);
    const size_t count = tracker.Judge({std::span(held_.main).subspan(start, length),
                                        std::span(held_.details).subspan(start, length)},
                                       judged);
    for (size_t i = 0; i < count; ++i) {
      const TickRecord& part = judged[i];
      hashes[i] = LowHalf(
          hasher(part.src.high, part.src.low, part.dst.high, part.dst.low, part.label.bits()));
      index.PrefetchSlot(hashes[i]);
    }
    for (size_t i = 0; i < count; ++i) {
      const TickRecord& part = judged[i];
      const auto known = index.Find(hashes[i], [&](uint32_t id) {
        return records[id].src == part.src && records[id].dst == part.dst &&
               records[id].label == part.label;
      });
      if (known) {
        records[*known].traffic += part.traffic;
      } else {
        index.Insert(hashes[i], static_cast<uint32_t>(records.size()));
        records.push_back(part);
      }
    }
  }
  // Queues count a tick by its capacity.
  if (records.size() < records.capacity() / 2) records.shrink_to_fit();
  index.Clear();
  held_.main.clear();
  held_.details.clear();
  spare = std::move(held_);
  return records;
}

}  // namespace hostgraph
