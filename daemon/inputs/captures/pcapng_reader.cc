#include <algorithm>
#include <map>

#include "daemon/inputs/captures/capture_readers.h"

namespace hostgraph {
namespace {

constexpr uint32_t kSectionHeader = 0x0a0d0d0a;
constexpr uint32_t kInterfaceDescription = 1;
constexpr uint32_t kObsoletePacket = 2;
constexpr uint32_t kSimplePacket = 3;
constexpr uint32_t kEnhancedPacket = 6;
constexpr uint32_t kByteOrderMagic = 0x1a2b3c4d;

constexpr size_t kSmallestBlock = 12;
constexpr size_t kMaxBlockBytes = ReadOptions::kMaxFrameBytes + KiB(128);
constexpr size_t kMaxSkippedBlockBytes = MiB(256);
constexpr size_t kMaxInterfaces = 4096;

struct Interface {
  Time TimeOf(uint64_t stamp) const {
    const __int128_t nanoseconds =
        (units_per_second == 1'000'000 ? __int128_t{stamp} * 1000
                                       : __int128_t{stamp} * std::nano::den / units_per_second) +
        (__int128_t{offset_seconds} * std::nano::den);
    return Time(Duration(static_cast<int64_t>(
        std::clamp<__int128_t>(nanoseconds, 0, kLatestTime.time_since_epoch().count()))));
  }

  FrameDecoder* decoder = nullptr;  // Null if the filter cannot apply to its link type.
  uint32_t number = 0;              // Among those of all sections.
  uint32_t snap_length = 0;
  uint64_t units_per_second = 1'000'000;
  int64_t offset_seconds = 0;
};

// A power of ten or, with the top bit set, of two.
Result<uint64_t> UnitsPerSecond(uint8_t resolution) {
  const uint64_t base = (resolution & 0x80) != 0 ? 2 : 10;
  uint64_t units = 1;
  for (int exponent = resolution & 0x7f; exponent > 0; --exponent) {
    if (__builtin_mul_overflow(units, base, &units)) return Fail("an impossible time resolution");
  }
  return units;
}

class PcapngReader final : public CaptureReader {
 public:
  PcapngReader(BlockReader input, const ReadOptions& options)
      : CaptureReader(std::move(input), options) {}

  bool Read(PacketBatch& batch) override {
    while (!batch.full()) {
      if (WouldKeepWaiting(batch, kSmallestBlock)) return true;
      if (!input_.Fill(kSmallestBlock)) return End(batch);
      NoteByteOrder();
      const uint32_t type = U32(0);
      const size_t length = U32(4);
      const bool is_needed = IsNeeded(type);
      const size_t limit = is_needed ? kMaxBlockBytes : kMaxSkippedBlockBytes;
      if (length < kSmallestBlock || length % 4 != 0 || length > limit) {
        return EndDamaged(
            batch, fmt::format("a block claims {} bytes, and the limit is {}", length, limit));
      }
      if (WouldKeepWaiting(batch, length)) return true;
      if (!is_needed) input_.Skip(length - 4);
      const size_t held = is_needed ? length : 4;
      if (!input_.Fill(held)) return EndInside(batch, type);
      if (U32(held - 4) != length) return EndDamaged(batch, "a block's two lengths differ");
      if (const auto read = ReadBlock(type, length - 4, batch); !read)
        return EndDamaged(batch, read.error());
      input_.Consume(held);
    }
    return true;
  }

 private:
  static bool IsNeeded(uint32_t type) {
    return type == kSectionHeader || type == kEnhancedPacket ||
           (type >= kInterfaceDescription && type <= kSimplePacket);
  }

  // A pipe may take long to bring the next bytes, and the batch should not wait for them.
  bool WouldKeepWaiting(const PacketBatch& batch, size_t bytes) const {
    return input_.available().size() < bytes && batch.frames > 0;
  }

  void NoteByteOrder() {
    if (U32(0) == kSectionHeader && U32(8) != kByteOrderMagic) swapped_ = !swapped_;
  }

  bool EndInside(PacketBatch& batch, uint32_t type) {
    return IsNeeded(type) ? End(batch) : EndDamaged(batch, "it is cut off");
  }

  // The block's body ends at `end`.
  Result<> ReadBlock(uint32_t type, size_t end, PacketBatch& batch) {
    switch (type) {
      case kSectionHeader:
        if (end < 24 || U32(8) != kByteOrderMagic || Field<uint16_t>(12) != 1) {
          return Fail("a section is not of pcapng version 1");
        }
        interfaces_.clear();
        return {};
      case kInterfaceDescription:
        return ReadInterface(end);
      case kEnhancedPacket:
      case kObsoletePacket:
        ReadPacket(type == kEnhancedPacket ? U32(8) : Field<uint16_t>(8), end, batch);
        return {};
      case kSimplePacket:
        ReadSimplePacket(end, batch);
        return {};
      default:
        return {};
    }
  }

  Result<> ReadInterface(size_t end) {
    constexpr uint16_t kResolution = 9;
    constexpr uint16_t kOffset = 14;
    if (end < 16) return Fail("an interface block is too short");
    if (interfaces_.size() == kMaxInterfaces) return Fail("over {} interfaces", kMaxInterfaces);
    Interface interface{
        .decoder = DecoderFor(Field<uint16_t>(8)), .number = described_++, .snap_length = U32(12)};
    for (size_t at = 16; at + 4 <= end && Field<uint16_t>(at) != 0;) {
      const auto code = Field<uint16_t>(at);
      const size_t length = Field<uint16_t>(at + 2);
      at += 4;
      if (at + length > end) return Fail("an interface's option overruns its block");
      if (code == kResolution && length == 1) {
        const auto units = UnitsPerSecond(Field<uint8_t>(at));
        if (!units) return tl::unexpected(units.error());
        interface.units_per_second = *units;
      }
      if (code == kOffset && length == 8) interface.offset_seconds = Field<int64_t>(at);
      at += AlignUp(length, 4);
    }
    interfaces_.push_back(interface);
    return {};
  }

  FrameDecoder* DecoderFor(uint16_t link_type) {
    auto known = decoders_.find(link_type);
    if (known == decoders_.end()) {
      known =
          decoders_
              .emplace(link_type, FrameDecoder::For(link_type, options_.filter, options_.decoding))
              .first;
      if (!known->second) options_.decoding.warn(known->second.error());
    }
    return known->second ? &*known->second : nullptr;
  }

  void ReadPacket(uint32_t interface, size_t end, PacketBatch& batch) {
    constexpr size_t kData = 28;
    if (end < kData || interface >= interfaces_.size() || U32(20) > end - kData) {
      batch.SkipFrame(Skip::kMalformed);
      return;
    }
    last_time_ = interfaces_[interface].TimeOf((uint64_t{U32(12)} << 32) | U32(16));
    Deliver(interfaces_[interface], Frame(input_.available().subspan(kData, U32(20)), U32(24)),
            batch);
  }

  // It has no time stamp, and gets that of the packet before it.
  void ReadSimplePacket(size_t end, PacketBatch& batch) {
    constexpr size_t kData = 12;
    if (end < kData || interfaces_.empty()) {
      batch.SkipFrame(Skip::kMalformed);
      return;
    }
    const Interface& interface = interfaces_.front();
    size_t captured = std::min<size_t>(U32(8), end - kData);
    if (interface.snap_length != 0) captured = std::min<size_t>(captured, interface.snap_length);
    Deliver(interface, Frame(input_.available().subspan(kData, captured), U32(8)), batch);
  }

  void Deliver(const Interface& interface, Frame frame, PacketBatch& batch) const {
    if (interface.decoder == nullptr) {
      batch.SkipFrame(Skip::kFiltered);
    } else {
      interface.decoder->SetInterface(interface.number);
      interface.decoder->Add(last_time_, frame, batch);
    }
  }

  std::map<uint16_t, Result<FrameDecoder>> decoders_;
  std::vector<Interface> interfaces_;
  uint32_t described_ = 0;
  Time last_time_ = kEarliestTime;
};

}  // namespace

bool LooksLikePcapng(std::span<const uint8_t> start) {
  const Frame header(start, 0);
  return header.Has(12) && header.U32(0) == kSectionHeader &&
         (header.U32(8) == kByteOrderMagic || header.LittleU32(8) == kByteOrderMagic);
}

Result<std::unique_ptr<PacketReader>> OpenPcapng(BlockReader input, const ReadOptions& options) {
  if (!input.Fill(28)) return Fail("it ends inside its pcapng header");
  return std::make_unique<PcapngReader>(std::move(input), options);
}

}  // namespace hostgraph
