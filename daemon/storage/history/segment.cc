#include "daemon/storage/history/segment.h"

#include <algorithm>
#include <boost/sort/spreadsort/integer_sort.hpp>

#include "core/graph/host_table.h"
#include "daemon/storage/history/coding.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

constexpr size_t kBlockBytes = 4000;

// The bits of the byte that starts an edge. The rest of it counts the edge's records.
constexpr uint8_t kSameHost = 0x80;
constexpr uint8_t kSameHostHigh = 0x40;
constexpr uint8_t kSamePeerHigh = 0x20;
constexpr uint8_t kManyRecords = 0x1f;

// A host's rank, its peer's and the record's index sort as one word.
constexpr int kRankBits = 21;
constexpr uint64_t kIndexMask = (uint64_t{1} << kRankBits) - 1;

std::string BlockKey(uint64_t number, Direction direction, Address host, Address peer) {
  return Encoder()
      .Fixed(number)
      .Byte(static_cast<uint8_t>(direction))
      .Host(host)
      .Host(peer)
      .bytes();
}

// From the lowest bit: initiated, 16 for the port, whether there is one, 8 for the protocol, and 2
// for the outcome. Format 1 had no outcome, which reads as unknown.
uint64_t StoredLabel(Label label) {
  const Service service = label.service();
  return (label.initiated() ? 1 : 0) | (uint64_t{service.port()} << 1) |
         (service.has_port() ? 1U << 17 : 0) | (uint64_t{service.protocol()} << 18) |
         (static_cast<uint64_t>(label.outcome()) << 26);
}

Label LabelOfStored(uint64_t bits) {
  const auto number = static_cast<uint8_t>(bits >> 18);
  const Service service =
      ((bits >> 17) & 1) != 0 ? Service(number, static_cast<uint16_t>(bits >> 1)) : Service(number);
  return {service, (bits & 1) != 0, static_cast<Outcome>((bits >> 26) & 3)};
}

// The bits below a record's distance in ticks from the one before. Format 1 has only the first.
constexpr uint64_t kNewLabel = 1;
constexpr uint64_t kHasConnections = 2;

// Each field of a block is written as its difference from the one before.
struct Previous {
  Address host;
  Address peer;
  Label label;
};

class BlockWriter {
 public:
  BlockWriter(Segment& segment, Direction direction, Duration resolution, Changes& changes)
      : segment_(segment), direction_(direction), resolution_(resolution), changes_(changes) {}

  void BeginEdge(Address host, Address peer, size_t records) {
    if (block_.bytes().size() >= kBlockBytes) Finish();
    const bool same_host = host == previous_.host;
    const bool same_host_high = host.high == previous_.host.high;
    const bool same_peer_high = peer.high == previous_.peer.high;
    block_.Byte(static_cast<uint8_t>(
        (same_host ? kSameHost : 0) | (same_host_high ? kSameHostHigh : 0) |
        (same_peer_high ? kSamePeerHigh : 0) | std::min<size_t>(records, kManyRecords)));
    if (records >= kManyRecords) block_.Varint(records);
    if (!same_host_high) block_.Fixed(host.high);
    if (!same_host) block_.Delta(host.low - previous_.host.low);
    if (!same_peer_high) block_.Fixed(peer.high);
    block_.Delta(peer.low - previous_.peer.low);
    previous_.host = host;
    previous_.peer = peer;
    tick_ = segment_.range.from;
  }

  void Add(const TimedRecord& timed) {
    const auto& [tick, record] = timed;
    const bool new_label = record.label != std::exchange(previous_.label, record.label);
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
    changes_.Put(Table::kJournal,
                 BlockKey(segment_.number, direction_, previous_.host, previous_.peer),
                 block_.bytes());
    segment_.bytes += block_.bytes().size();
    block_.Clear();
    previous_ = {};
  }

 private:
  Segment& segment_;
  Direction direction_;
  Duration resolution_;
  Changes& changes_;
  Encoder block_;
  Previous previous_;
  Time tick_;
};

// Reads an edge's start into `edge`, and returns the number of its records.
uint64_t ReadEdge(Decoder& block, Previous& edge) {
  const uint8_t flags = block.Byte();
  const uint64_t records =
      (flags & kManyRecords) == kManyRecords ? block.Varint() : flags & kManyRecords;
  if ((flags & kSameHostHigh) == 0) edge.host.high = block.Fixed();
  if ((flags & kSameHost) == 0) edge.host.low += block.Delta();
  if ((flags & kSamePeerHigh) == 0) edge.peer.high = block.Fixed();
  edge.peer.low += block.Delta();
  return records;
}

// For each record, the ranks by address of its source and destination.
std::vector<std::array<uint32_t, 2>> RankHosts(std::span<const TimedRecord> records) {
  HostTable hosts(RandomSeed());
  std::vector<std::array<uint32_t, 2>> ranks;
  ranks.reserve(records.size());
  for (const auto& [tick, record] : records) {
    ranks.push_back({hosts.FindOrAdd(record.src, hosts.Hash(record.src)),
                     hosts.FindOrAdd(record.dst, hosts.Hash(record.dst))});
  }
  std::vector<std::pair<Address, HostId>> sorted(hosts.size());
  for (HostId id = 0; id < sorted.size(); ++id) sorted[id] = {hosts[id], id};
  std::ranges::sort(sorted);
  std::vector<uint32_t> rank_of(sorted.size());
  for (uint32_t rank = 0; rank < sorted.size(); ++rank) rank_of[sorted[rank].second] = rank;
  for (auto& ends : ranks) ends = {rank_of[ends[0]], rank_of[ends[1]]};
  return ranks;
}

void ReadRecords(Decoder& block, uint64_t count, const Segment& segment, Duration resolution,
                 bool out, Previous& edge, TimeRange wanted, RecordSource::Visitor visit) {
  const int flag_bits = segment.format == 1 ? 1 : 2;
  TimedRecord timed{.tick = segment.range.from,
                    .record = {.src = out ? edge.host : edge.peer,
                               .dst = out ? edge.peer : edge.host,
                               .label = {},
                               .traffic = {}}};
  for (; count > 0; --count) {
    const uint64_t step = block.Varint();
    timed.tick += static_cast<int64_t>(step >> flag_bits) * resolution;
    const uint64_t flags = step % (1U << flag_bits);
    if ((flags & kNewLabel) != 0) edge.label = LabelOfStored(block.Varint());
    timed.record.label = edge.label;
    timed.record.traffic.packets = block.Varint();
    timed.record.traffic.bytes = block.Varint();
    timed.record.traffic.connections = (flags & kHasConnections) != 0 ? block.Varint() : 0;
    if (wanted.Contains(timed.tick)) visit(timed);
  }
}

}  // namespace

std::string Segment::KeyOf(uint64_t number) { return Encoder().Fixed(number).bytes(); }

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
  static_assert(2 * kMaxRecords <= kIndexMask);
  range = {.from = records.front().tick, .to = records.back().tick + resolution};
  record_count = records.size();
  const auto ranks = RankHosts(records);
  std::vector<uint64_t> order(records.size());
  for (const Direction direction : {Direction::kOut, Direction::kIn}) {
    const bool out = direction == Direction::kOut;
    for (size_t i = 0; i < order.size(); ++i) {
      order[i] =
          (((uint64_t{ranks[i][out ? 0 : 1]} << kRankBits) | ranks[i][out ? 1 : 0]) << kRankBits) |
          i;
    }
    boost::sort::spreadsort::integer_sort(order.begin(), order.end());

    BlockWriter writer(*this, direction, resolution, changes);
    for (size_t next = 0; next < order.size();) {
      size_t end = next;
      while (end < order.size() && order[end] >> kRankBits == order[next] >> kRankBits) ++end;
      const TickRecord& first = records[order[next] & kIndexMask].record;
      writer.BeginEdge(out ? first.src : first.dst, out ? first.dst : first.src, end - next);
      for (; next < end; ++next) {
        Prefetch(&records[order[std::min(next + 16, order.size() - 1)] & kIndexMask]);
        writer.Add(records[order[next] & kIndexMask]);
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
  const bool out = selection.direction == Direction::kOut;
  std::span<const Address> hosts = selection.hosts;
  const auto key_of_next = [&] {
    return BlockKey(number, selection.direction, wants_all ? Address{} : hosts.front(),
                    selection.peer.value_or(Address{}));
  };
  const std::string prefix = key_of_next().substr(0, sizeof number + 1);

  bool found = journal.Seek(key_of_next());
  while (found && journal.key().starts_with(prefix) && budget.Spend(journal.value().size() / 4)) {
    Previous edge;
    for (Decoder block(journal.value()); !block.done();) {
      const uint64_t records = ReadEdge(block, edge);
      while (!hosts.empty() && hosts.front() < edge.host) hosts = hosts.subspan(1);
      if (!wants_all && hosts.empty()) return;
      const bool is_wanted = wants_all || (edge.host == hosts.front() &&
                                           selection.peer.value_or(edge.peer) == edge.peer);
      ReadRecords(block, records, *this, resolution, out, edge, is_wanted ? wanted : kNoTime,
                  visit);
    }
    if (selection.peer) return;  // An edge is never split between blocks.
    found = wants_all || hosts.front() == edge.host ? journal.Next() : journal.Seek(key_of_next());
  }
}

}  // namespace hostgraph
