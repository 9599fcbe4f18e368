#include "daemon/storage/archive/clickhouse/record_blocks.h"

#include <lz4.h>

#include <algorithm>

#include "daemon/storage/archive/clickhouse/binary.h"
#include "daemon/storage/archive/clickhouse/sql.h"

namespace hostgraph::clickhouse {
namespace {

// Current servers refuse an insert into over 100 partitions.
constexpr Duration kLongestBlock = std::chrono::days(64);
constexpr size_t kFrameBytes = size_t{1} << 20;

int64_t EraOf(const Row& row) { return row.timed.tick.time_since_epoch() / kLongestBlock; }

// As the table is sorted, so that the server need not.
auto KeyOf(const Row& row, Direction direction) {
  const TickRecord& record = row.timed.record;
  const bool out = direction == Direction::kOut;
  return std::tuple(out ? record.src : record.dst, out ? record.dst : record.src, row.timed.tick,
                    record.label.service(), record.label.initiated(), row.generation,
                    record.label.outcome());
}

// Frames of a checksum, the method, both sizes and LZ4. The checksum is left zero, and the request
// says so: it takes an old CityHash that no Debian library has.
std::string Compress(std::string_view plain) {
  constexpr size_t kChecksumBytes = 16;
  constexpr uint32_t kHeaderBytes = 9;
  constexpr uint8_t kLz4 = 0x82;
  Writer frames;
  std::string packed(LZ4_compressBound(kFrameBytes), '\0');
  for (size_t at = 0; at < plain.size(); at += kFrameBytes) {
    const std::string_view part = plain.substr(at, kFrameBytes);
    const auto size = static_cast<uint32_t>(LZ4_compress_default(part.data(), packed.data(),
                                                                 static_cast<int>(part.size()),
                                                                 static_cast<int>(packed.size())));
    frames.bytes().append(kChecksumBytes, '\0');
    frames.Number(kLz4).Number(size + kHeaderBytes).Number(static_cast<uint32_t>(part.size()));
    frames.bytes().append(packed, 0, size);
  }
  return std::move(frames.bytes());
}

std::string Encode(std::span<const Row> by_src, std::string_view sensor, uint64_t stream) {
  constexpr size_t kColumns = 14;
  constexpr size_t kFixedBytes = 85;
  std::vector<Row> by_dst(by_src.begin(), by_src.end());
  std::ranges::sort(by_dst, {}, [](const Row& row) { return KeyOf(row, Direction::kIn); });

  Writer block;
  block.bytes().reserve((2 * by_src.size() * (kFixedBytes + sensor.size() + 1)) + 512);
  block.Length(kColumns).Length(2 * by_src.size());
  const auto column = [&](std::string_view name, std::string_view type, auto write) {
    block.Text(name).Text(type);
    for (const Row& row : by_src) write(row, row.timed.record, true);
    for (const Row& row : by_dst) write(row, row.timed.record, false);
  };
  using R = const TickRecord&;
  column("direction", "UInt8",
         [&](const Row&, R, bool out) { block.Number<uint8_t>(out ? 0 : 1); });
  column("host", "FixedString(16)",
         [&](const Row&, R record, bool out) { block.Host(out ? record.src : record.dst); });
  column("peer", "FixedString(16)",
         [&](const Row&, R record, bool out) { block.Host(out ? record.dst : record.src); });
  column("tick", "Int64",
         [&](const Row& row, R, bool) { block.Number(sql::Milliseconds(row.timed.tick)); });
  column("protocol", "UInt8",
         [&](const Row&, R record, bool) { block.Number(record.label.service().protocol()); });
  column("port", "Int32", [&](const Row&, R record, bool) {
    const Service service = record.label.service();
    block.Number<int32_t>(service.has_port() ? service.port() : -1);
  });
  column("initiated", "UInt8", [&](const Row&, R record, bool) {
    block.Number<uint8_t>(record.label.initiated() ? 1 : 0);
  });
  column("sensor", "String", [&](const Row&, R, bool) { block.Text(sensor); });
  column("stream", "UInt64", [&](const Row&, R, bool) { block.Number(stream); });
  column("generation", "UInt32", [&](const Row& row, R, bool) { block.Number(row.generation); });
  column("bytes", "UInt64",
         [&](const Row&, R record, bool) { block.Number(record.traffic.bytes); });
  column("packets", "UInt64",
         [&](const Row&, R record, bool) { block.Number(record.traffic.packets); });
  column("outcome", "UInt8", [&](const Row&, R record, bool) {
    block.Number(static_cast<uint8_t>(record.label.outcome()));
  });
  column("connections", "UInt64",
         [&](const Row&, R record, bool) { block.Number(record.traffic.connections); });
  return Compress(block.bytes());
}

}  // namespace

void Consolidate(std::vector<Row>& rows) {
  std::ranges::sort(rows, [](const Row& a, const Row& b) {
    if (EraOf(a) != EraOf(b)) return EraOf(a) < EraOf(b);
    return KeyOf(a, Direction::kOut) < KeyOf(b, Direction::kOut);
  });
  size_t kept = 0;
  for (const Row& row : rows) {
    if (kept > 0 && KeyOf(rows[kept - 1], Direction::kOut) == KeyOf(row, Direction::kOut)) {
      rows[kept - 1].timed.record.traffic += row.timed.record.traffic;
    } else {
      rows[kept++] = row;
    }
  }
  rows.resize(kept);
}

void ForEachBlock(std::span<const Row> rows, std::string_view sensor, uint64_t stream,
                  size_t most_rows, absl::FunctionRef<void(std::string_view)> send) {
  while (!rows.empty()) {
    const auto era_end = std::ranges::upper_bound(rows, EraOf(rows.front()), {}, EraOf);
    const size_t count = std::min<size_t>(era_end - rows.begin(), most_rows);
    send(Encode(rows.first(count), sensor, stream));
    rows = rows.subspan(count);
  }
}

}  // namespace hostgraph::clickhouse
