#include "daemon/storage/history/segment.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/graph/host_table.h"
#include "daemon/storage/history/block_reader.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

constexpr size_t kBlockBytes = 4000;

// A record's index, and the ranks by address of its source and destination.
struct RankedRecord {
  uint32_t index;
  uint32_t src;
  uint32_t dst;
};

std::string BlockKey(uint64_t number, Direction direction, Address host, Address peer) {
  return Encoder()
      .Fixed(number)
      .Byte(static_cast<uint8_t>(direction))
      .Host(host)
      .Host(peer)
      .bytes();
}

class BlockWriter {
 public:
  BlockWriter(Segment& segment, Direction direction, Duration resolution, Changes& changes)
      : segment_(segment), direction_(direction), resolution_(resolution), changes_(changes) {}

  void BeginEdge(Address host, Address peer, size_t records) {
    if (block_.bytes().size() >= kBlockBytes) Finish();
    edge_.Write(block_, host, peer, records);
    tick_ = segment_.range.from;
  }

  void Add(const TimedRecord& timed) {
    const auto& [tick, record] = timed;
    const bool new_label = record.label != std::exchange(label_, record.label);
    const uint64_t ticks = (tick - std::exchange(tick_, tick)) / resolution_;
    const bool has_connections = record.traffic.connections > 0;
    block_.Varint((ticks << 2) | (new_label ? kNewLabel : 0) |
                  (has_connections ? kHasConnections : 0));
    if (new_label) block_.Varint(StoredLabel(record.label));
    block_.Varint(record.traffic.packets).Varint(record.traffic.bytes);
    if (has_connections) block_.Varint(record.traffic.connections);
  }

  // A block's key has its last edge, so a seek lands on the block that holds the one it looks for.
  void Finish() {
    changes_.Put(Table::kJournal, BlockKey(segment_.number, direction_, edge_.host(), edge_.peer()),
                 block_.bytes());
    segment_.bytes += block_.bytes().size();
    block_.Clear();
    edge_ = {};
    label_ = {};
  }

 private:
  Segment& segment_;
  Direction direction_;
  Duration resolution_;
  Changes& changes_;
  Encoder block_;
  EdgeCoder edge_;
  Label label_;  // Of the record before.
  Time tick_;
};

std::vector<RankedRecord> RankHosts(std::span<const TimedRecord> records) {
  HostTable hosts(RandomSeed());
  std::vector<RankedRecord> ranked(records.size());
  for (uint32_t index = 0; index < records.size(); ++index) {
    const TickRecord& record = records[index].record;
    ranked[index] = {.index = index,
                     .src = hosts.FindOrAdd(record.src, hosts.Hash(record.src)),
                     .dst = hosts.FindOrAdd(record.dst, hosts.Hash(record.dst))};
  }
  std::vector<std::pair<Address, HostId>> sorted(hosts.size());
  for (HostId id = 0; id < sorted.size(); ++id) sorted[id] = {hosts[id], id};
  std::ranges::sort(sorted);
  std::vector<uint32_t> rank_of(sorted.size());
  for (uint32_t rank = 0; rank < sorted.size(); ++rank) rank_of[sorted[rank].second] = rank;
  for (RankedRecord& record : ranked) {
    record.src = rank_of[record.src];
    record.dst = rank_of[record.dst];
  }
  return ranked;
}

// A counting sort, which keeps the order of records that have the same host there.
std::vector<RankedRecord> SortedBy(const std::vector<RankedRecord>& records,
                                   uint32_t RankedRecord::* end) {
  std::vector<uint32_t> starts((2 * records.size()) + 1);
  for (const RankedRecord& record : records) ++starts[record.*end + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<RankedRecord> sorted(records.size());
  for (const RankedRecord& record : records) sorted[starts[record.*end]++] = record;
  return sorted;
}

void VisitRecords(BlockReader& block, Direction direction, TimeRange wanted,
                  RecordSource::Visitor visit) {
  const bool out = direction == Direction::kOut;
  const Address src = out ? block.host() : block.peer();
  const Address dst = out ? block.peer() : block.host();
  block.ReadRecords([&](Time tick, Label label, Activity traffic) {
    if (wanted.Contains(tick))
      visit({.tick = tick, .record = {.src = src, .dst = dst, .label = label, .traffic = traffic}});
  });
}

}  // namespace

std::string Segment::KeyOf(uint64_t number) { return Encoder().Fixed(number).bytes(); }

std::string Segment::BlockPrefix(Direction direction) const {
  return Encoder().Fixed(number).Byte(static_cast<uint8_t>(direction)).bytes();
}

std::string Segment::CatalogKey(uint64_t number) {
  return hostgraph::KeyOf(KeyKind::kSegment).Fixed(number).bytes();
}

Segment Segment::FromDescription(uint64_t number, std::string_view description) {
  Decoder fields(description);
  return {.number = number,
          .range = fields.Range(),
          .record_count = fields.Varint(),
          .bytes = fields.Varint(),
          .is_merged = fields.Byte() != 0,
          .generation = fields.done() ? 0 : fields.Varint(),
          .format = fields.done() ? 1 : fields.Varint()};
}

void Segment::Write(std::span<const TimedRecord> records, Duration resolution, Changes& changes) {
  range = {.from = records.front().tick, .to = records.back().tick + resolution};
  record_count = records.size();
  std::vector<RankedRecord> order = SortedBy(RankHosts(records), &RankedRecord::dst);
  for (const Direction direction : {Direction::kOut, Direction::kIn}) {
    const bool out = direction == Direction::kOut;
    order = SortedBy(order, out ? &RankedRecord::src : &RankedRecord::dst);
    BlockWriter writer(*this, direction, resolution, changes);
    for (size_t next = 0; next < order.size();) {
      size_t end = next;
      while (end < order.size() && order[end].src == order[next].src &&
             order[end].dst == order[next].dst)
        ++end;
      const TickRecord& first = records[order[next].index].record;
      writer.BeginEdge(out ? first.src : first.dst, out ? first.dst : first.src, end - next);
      for (; next < end; ++next) {
        PrefetchWhole(records[order[std::min(next + 16, order.size() - 1)].index]);
        writer.Add(records[order[next].index]);
      }
    }
    writer.Finish();
  }
  Encoder description;
  description.Range(range).Varint(record_count).Varint(bytes).Byte(is_merged ? 1 : 0);
  description.Varint(generation).Varint(format);
  changes.Put(Table::kState, CatalogKey(number), description.bytes());
  changes.Put(Table::kJournal, KeyOf(number), description.bytes());
}

void Segment::Fetch(Cursor& journal, Duration resolution, const RecordSource::Selection& selection,
                    TimeRange wanted, Budget& budget, RecordSource::Visitor visit) const {
  const bool wants_all = selection.hosts.empty();

  std::span<const Address> hosts = selection.hosts;
  const auto key_of_next = [&] {
    return BlockKey(number, selection.direction, wants_all ? Address{} : hosts.front(),
                    selection.peer.value_or(Address{}));
  };
  const std::string prefix = BlockPrefix(selection.direction);

  bool found = journal.Seek(key_of_next());
  while (found && journal.key().starts_with(prefix) &&
         budget.Spend(journal.value().size() / kBytesPerStep)) {
    BlockReader block(*this, resolution, journal.value());
    while (block.NextEdge()) {
      while (!hosts.empty() && hosts.front() < block.host()) hosts = hosts.subspan(1);
      if (!wants_all && hosts.empty()) return;
      if (wants_all || (block.host() == hosts.front() &&
                        selection.peer.value_or(block.peer()) == block.peer())) {
        VisitRecords(block, selection.direction, wanted, visit);
      } else {
        block.SkipRecords();
      }
    }
    if (selection.peer) return;  // An edge is never split between blocks.
    found =
        wants_all || hosts.front() == block.host() ? journal.Next() : journal.Seek(key_of_next());
  }
}

}  // namespace hostgraph
