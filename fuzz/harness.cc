#include "fuzz/harness.h"

#include <cstdlib>

#include "core/model/host_names.h"
#include "core/model/text.h"
#include "daemon/inputs/file_formats.h"
#include "daemon/inputs/files/decompress.h"
#include "daemon/inputs/flows/flow_decoder.h"
#include "daemon/inputs/logs/rows/session_table.h"
#include "daemon/inputs/names/statement.h"

namespace hostgraph::fuzz {
namespace {

constexpr size_t kMaxUnpackedBytes = KiB(256);

class MemoryStream final : public ByteStream {
 public:
  MemoryStream(std::span<const uint8_t> data, size_t chunk_bytes)
      : rest_(data), chunk_bytes_(chunk_bytes) {}

  Result<size_t> Read(std::span<uint8_t> buffer) override {
    Require(!buffer.empty(), "a read has room for a byte");
    const size_t count = std::min({buffer.size(), rest_.size(), chunk_bytes_});
    std::ranges::copy(rest_.first(count), buffer.begin());
    rest_ = rest_.subspan(count);
    return count;
  }

 private:
  std::span<const uint8_t> rest_;
  size_t chunk_bytes_;
};

class CheckingSink final : public NameSink {
 public:
  void Add(const NameClaim& claim) override {
    // Reads all of the name, for the sanitizer to see.
    Require(!Printable(claim.name).empty(), "a name is not empty");
    Require(IsHostAddress(claim.host), "a name is a host's");
  }
  void Add(const MacClaim& claim) override {
    Require(IsHostAddress(claim.host), "a MAC address is a host's");
  }
};

// A few bytes can unpack to gigabytes, and the time that those take would pass for a hang.
bool UnpacksTooFar(std::span<const uint8_t> file, size_t memory_bytes, int layers = 2) {
  if (layers == 0 || !LooksCompressed(file)) return false;
  BlockReader packed(std::make_unique<MemoryStream>(file, SIZE_MAX), KiB(4));
  BlockReader unpacked(Decompress(std::move(packed), memory_bytes), KiB(4));
  for (size_t bytes = KiB(4); unpacked.Fill(bytes); bytes *= 2) {
    if (bytes >= kMaxUnpackedBytes) return true;
  }
  return UnpacksTooFar(unpacked.available(), memory_bytes, layers - 1);
}

}  // namespace

void Require(bool holds, std::string_view claim) {
  if (holds) return;
  fmt::print(stderr, "It is not true that {}.\n", claim);
  std::abort();
}

void PacketCheck::Take(PacketBatch& batch) {
  for (const Packet& packet : batch.packets) {
    Require(packet.time >= kEarliestTime && packet.time <= kLatestTime, "a time is in range");
    Require(packet.lasted >= Duration::zero() && packet.lasted <= packet.time - kEarliestTime,
            "a flow starts in range, and before it ends");
    Require(packet.traffic.packets > 0 || packet.signal == Signal::kUnreachable, "a packet counts");
  }
  strays_.Filter(batch.packets, /*at_end=*/false);
  Book(batch.packets);
  batch.Clear();
}

void PacketCheck::Finish() {
  std::vector<Packet> held;
  strays_.Filter(held, /*at_end=*/true);
  Book(held);
  if (batcher_) batcher_->Flush();
  Require(unsealed_ == Traffic{}, "all traffic is sealed");
}

void PacketCheck::Book(std::span<const Packet> packets) {
  if (packets.empty()) return;
  if (!batcher_) {
    batcher_.emplace(TickBatcher::Options{.memory_bytes = KiB(16)}, [this](const SealedTick& tick) {
      for (const TickRecord& record : tick.records) unsealed_ -= record.traffic.sent();
    });
  }
  for (const Packet& packet : packets) unsealed_ += packet.traffic;
  batcher_->Add(packets, [](const Packet& /*late*/) {});
}

NameSink& ClaimCheck() {
  static CheckingSink sink;
  return sink;
}

DecodeOptions Unwrapping() {
  const FlowOptions flows{.decapsulate = true, .memory_bytes = KiB(64)};
  return {.decapsulate = true,
          .flow_ports = {kFlowPort},
          .flows = std::make_shared<FlowDecoder>(flows, /*seed=*/0),
          .names = &ClaimCheck()};
}

void ReadFile(std::span<const uint8_t> file, size_t chunk_bytes, const ReadOptions& options) {
  // The table of names outlives each input.
  host_names::SetMemoryLimit(MiB(16));
  if (UnpacksTooFar(file, options.scratch_bytes)) return;
  const auto reader = OpenPacketReader(std::make_unique<MemoryStream>(file, chunk_bytes), options);
  if (!reader) return;
  PacketCheck check;
  PacketBatch batch;
  for (bool more = true; more; check.Take(batch)) more = (*reader)->Read(batch);
  if (options.decoding.flows) options.decoding.flows->ReleaseHeldData(Time::max(), batch);
  check.Take(batch);
  check.Finish();
}

void ReadLog(std::span<const uint8_t> text, uint8_t choice) {
  ReadOptions options{.block_bytes = size_t{16} << (2 * (choice & 3)), .scratch_bytes = MiB(8)};
  options.sessions = std::make_shared<SessionTable>(/*memory_bytes=*/0);
  options.decoding.names = &ClaimCheck();
  options.is_followed = (choice & 0x04) != 0;
  if ((choice & 0x08) != 0) options.edge_list.year = 2199;
  if ((choice & 0x10) != 0)
    options.edge_list.utc_offset = std::chrono::hours((choice & 0x40) != 0 ? -12 : 14);
  if (choice == 0xff) options.edge_list.columns = {"src", "-", "dst", "time", "duration"};
  ReadFile(text, (choice & 0x20) != 0 ? 3 : SIZE_MAX, options);
}

}  // namespace hostgraph::fuzz
