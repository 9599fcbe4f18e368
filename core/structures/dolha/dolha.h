#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/model/traffic.h"
#include "core/structures/chunked_array.h"
#include "core/structures/hash.h"
#include "core/structures/hash_index.h"
#include "core/structures/id_pool.h"
#include "core/structures/numbered_queue.h"
#include "core/structures/small_counts.h"

namespace hostgraph {

// The persistent structure of "Dolha - an efficient and exact data structure for streaming graphs":
// a ring of records in time order. Each record is on three two-way lists, also in time order:
// its source's, its destination's, and its edge's time-travel list.
//
// Vertex ids are the caller's and should be dense. Const methods may run side by side.
class Dolha {
 public:
  // A record's place in the ring. It stays the same while the record lives, and wraps around.
  using Position = uint32_t;
  static constexpr Position kNone = UINT32_MAX;
  static constexpr uint32_t kMaxRecords = 1U << 30;
  static constexpr int kLabelBits = 21;

  enum class List : uint8_t { kOut, kIn, kTimeTravel };
  enum class End : uint8_t { kOldest, kNewest };

  struct Update {
    uint32_t src = 0;
    uint32_t dst = 0;
    uint32_t label = 0;  // Of at most kLabelBits.
    Activity weight;
  };

  struct Record {
    int64_t time;
    Activity weight;  // Its own, not a running sum: expiry leaves later records alone.
    uint32_t src;
    uint32_t dst;
    uint32_t label;
    uint32_t edge;  // Dense, below edge_limit().
  };

  // The ends of a list. They mean nothing while `length` is zero.
  struct Ends {
    Position oldest = 0;
    Position newest = 0;
    uint32_t length = 0;
  };

  // Picks out the labels whose bits under `mask` are `bits`. By default, none.
  struct Marking {
    uint32_t mask;
    uint32_t bits;
  };
  static constexpr Marking kNoMarking{.mask = 0, .bits = 1};

  // One direction of a vertex.
  struct Side {
    Traffic weight;
    Ends records;
    uint32_t degree = 0;
  };

  using Vertex = PerDirection<Side>;

  // An unused id has no records.
  struct Edge {
    Traffic weight;
    uint32_t src;
    uint32_t dst;
    Ends records;
    uint32_t marked_records;
  };

  // A place on a list, and the end that it moves away from.
  struct Cursor {
    Position at = 0;
    Position came_from = kNone;
    List list = List::kOut;
    End start = End::kOldest;
  };

  struct Removed {
    Update update;
    bool was_last_of_edge;
  };

  explicit Dolha(uint64_t seed, Position first_position = 0, Marking marking = kNoMarking);

  // `time` is no earlier than the newest record's, and the ring stays within kMaxRecords. The
  // ids of edges that had no record before are added to `appeared`, if it is given.
  void Append(int64_t time, std::span<const Update> updates,
              std::vector<uint32_t>* appeared = nullptr);

  // The ring is not empty.
  Removed PopOldest();
  Removed PopNewest();

  // Brings into cache what the next `count` calls of PopOldest will touch.
  void PrefetchOldest(size_t count) const;

  // Returns the memory of vertices from `limit` up, none of which has a record.
  void TruncateVertices(uint32_t limit);

  size_t size() const { return size_; }
  Record operator[](Position position) const {
    const Cell& cell = ring_[position];
    return {.time = times_[TimeNumberAt(position)],
            .weight = Unpack(cell),
            .src = cell.src,
            .dst = cell.dst,
            .label = cell.label,
            .edge = cell.edge};
  }
  Record oldest() const { return (*this)[oldest_]; }
  Record newest() const { return (*this)[PositionAt(size_ - 1)]; }

  // A record's rank is the number of records older than it.
  Position PositionAt(size_t rank) const { return (oldest_ + rank) & kPositionMask; }

  // The number of records before `time`, by binary search.
  size_t CountBefore(int64_t time) const;

  // The list is not empty. Both prefetch the record that the cursor comes to.
  Cursor Begin(List list, const Ends& ends, End start) const {
    const Position at = start == End::kOldest ? ends.oldest : ends.newest;
    PrefetchRecord(at);
    return {.at = at, .list = list, .start = start};
  }

  // The cursor is not at the list's far end.
  void Advance(Cursor& cursor) const {
    const Position next = ring_[cursor.at].on(cursor.list) ^ cursor.came_from;
    cursor.came_from = std::exchange(cursor.at, next);
    PrefetchRecord(next);
  }

  void PrefetchRecord(Position position) const { Prefetch(&ring_[position]); }

  // All zero for a vertex without records.
  const Vertex& vertex(uint32_t id) const { return vertices_.Has(id) ? vertices_[id] : kNoVertex; }
  bool HasVertex(uint32_t id) const { return vertex(id).out.degree + vertex(id).in.degree > 0; }

  const Edge* FindEdge(uint32_t src, uint32_t dst) const;
  const Edge& edge(uint32_t id) const { return edges_[id]; }
  // A side's and an edge's weight, with its connections. Those are kept apart, so that a vertex
  // fits a cache line and most records need not touch them.
  Activity WeightOf(uint32_t vertex_id, Direction direction) const {
    return Activity::Of(vertex(vertex_id)[direction].weight,
                        side_connections_[direction][vertex_id]);
  }
  Activity WeightOfEdge(uint32_t id) const {
    return Activity::Of(edges_[id].weight, edge_connections_[id]);
  }

  // Whether the edge has a record with a marked label. It reads one bit, and not the edge.
  bool IsMarked(uint32_t edge_id) const {
    return ((marked_[edge_id / 64] >> (edge_id % 64)) & 1) != 0;
  }

  size_t edge_count() const { return edge_ids_.size(); }
  uint32_t edge_limit() const { return edge_ids_.limit(); }

  size_t MemoryBytes() const;

  // The most memory that `count` more updates among ids below `vertex_limit` can take in addition.
  size_t GrowthBytes(size_t count, size_t vertex_limit) const;

 private:
  // Each record has at most one new time, so a block of the ring has no more than a cell can count.
  static constexpr int kTimeBits = 6;
  static constexpr uint32_t kBlockLength = 1U << kTimeBits;
  static constexpr int kConnectionBits = 32 - kLabelBits - kTimeBits;

  // A record as the ring holds it.
  struct Cell {
    Position& on(List list) { return links[static_cast<size_t>(list)]; }
    const Position& on(List list) const { return links[static_cast<size_t>(list)]; }

    uint32_t weight;  // Packets and bytes, or kWide and a number in wide_weights_.
    uint32_t label : kLabelBits;
    uint32_t connections : kConnectionBits;  // Unless the weight is wide.
    uint32_t time : kTimeBits;               // A number in times_, less that of its block.
    uint32_t src;
    uint32_t dst;
    uint32_t edge;

    // For each list, the XOR of both neighbours. Records are only ever reached from an end.
    std::array<Position, 3> links;
  };
  static_assert(2 * sizeof(Cell) == kCacheLine);

  static constexpr int kByteBits = 21;
  static constexpr int kPacketBits = 10;
  static constexpr uint32_t kWide = 1U << (kByteBits + kPacketBits);
  static constexpr Position kPositionMask = (1U << 31) - 1;
  static const Vertex kNoVertex;

  uint32_t TimeNumberAt(Position position) const {
    return block_times_[position / kBlockLength] + ring_[position].time;
  }

  Activity Unpack(const Cell& cell) const {
    if (cell.weight >= kWide) return wide_weights_[cell.weight];
    return {.bytes = cell.weight % (1U << kByteBits),
            .packets = cell.weight >> kByteBits,
            .connections = cell.connections};
  }

  uint32_t Pack(Activity weight);
  bool HasMarking(uint32_t label) const { return (label & marking_.mask) == marking_.bits; }
  void AddConnections(uint32_t src, uint32_t dst, uint32_t edge, uint64_t amount);
  void NoteMarkedRecords(uint32_t edge_id, uint32_t count);
  uint32_t EdgeHash(uint32_t src, uint32_t dst) const { return LowHalf(hasher_(Join(src, dst))); }
  std::optional<uint32_t> FindEdgeId(uint32_t hash, uint32_t src, uint32_t dst) const;
  uint32_t AddEdge(uint32_t hash, const Update& update);
  void AppendBatch(std::span<const Update> updates, std::vector<uint32_t>* appeared);
  void PrefetchNewest(const Ends& ends) const;
  Position Link(Position position, List list, Ends& ends);
  void Unlink(Position position, List list, End end, Ends& ends);
  void ReleaseChunksOf(Position position, Position boundary);
  Removed Remove(Position position, End end);

  Hasher hasher_;
  ChunkedArray<Cell> ring_;
  Position oldest_;
  size_t size_ = 0;
  NumberedQueue<int64_t> times_;          // Each that some record has, once.
  ChunkedArray<uint32_t> block_times_;    // The number of each block's first time.
  NumberedQueue<Activity> wide_weights_;  // Of the records too heavy for a cell.
  ChunkedArray<Vertex> vertices_;
  ChunkedArray<Edge> edges_;
  PerDirection<SmallCounts> side_connections_;
  SmallCounts edge_connections_;
  Marking marking_;
  ChunkedArray<uint64_t> marked_;  // A bit for each edge.
  IdPool edge_ids_;
  HashIndex edge_index_;
};

static_assert(sizeof(Dolha::Vertex) == kCacheLine);

}  // namespace hostgraph
