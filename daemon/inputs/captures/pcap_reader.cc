#include <algorithm>
#include <array>
#include <optional>

#include "daemon/inputs/captures/capture_readers.h"

namespace hostgraph {
namespace {

using namespace std::chrono_literals;

constexpr size_t kFileHeaderBytes = 24;

struct Variant {
  uint32_t magic;
  Duration stamp_unit;
  size_t record_header_bytes;
};

constexpr auto kVariants = std::to_array<Variant>({
    {.magic = 0xa1b2c3d4, .stamp_unit = 1us, .record_header_bytes = 16},
    {.magic = 0xa1b23c4d, .stamp_unit = 1ns, .record_header_bytes = 16},
    {.magic = 0xa1b2cd34, .stamp_unit = 1us, .record_header_bytes = 24},  // "Modified"
});

const Variant* FindVariant(std::span<const uint8_t> start) {
  if (start.size() < 4) return nullptr;
  const auto* found = std::ranges::find_if(kVariants, [&](const Variant& variant) {
    return variant.magic == boost::endian::load_little_u32(start.data()) ||
           variant.magic == boost::endian::load_big_u32(start.data());
  });
  return found == kVariants.end() ? nullptr : found;
}

class PcapReader final : public CaptureReader {
 public:
  PcapReader(BlockReader input, const ReadOptions& options)
      : CaptureReader(std::move(input), options) {}

  Result<> ReadFileHeader() {
    if (!input_.Fill(kFileHeaderBytes)) return Fail("it ends inside its pcap header");
    variant_ = *FindVariant(input_.available());
    swapped_ = false;
    swapped_ = U32(0) != variant_.magic;
    // The upper half of the field says whether frames end in a checksum.
    auto decoder = FrameDecoder::For(U32(20) & 0xffff, options_.filter, options_.decoding);
    if (!decoder) return tl::unexpected(decoder.error());
    decoder_ = *std::move(decoder);
    decoder_->SetInterface(joined_files_++);
    input_.Consume(kFileHeaderBytes);
    return {};
  }

  bool Read(PacketBatch& batch) override {
    while (!batch.full()) {
      ReadWholeRecords(batch);
      if (batch.full()) break;
      size_t record_bytes = variant_.record_header_bytes;
      if (input_.available().size() >= record_bytes) {
        if (StartsAnotherFile()) {
          if (const auto header = ReadFileHeader(); !header)
            return EndDamaged(batch, header.error());
          continue;
        }
        if (U32(8) > ReadOptions::kMaxFrameBytes) {
          return EndDamaged(batch, fmt::format("a packet claims {} bytes, and the limit is {}",
                                               U32(8), ReadOptions::kMaxFrameBytes));
        }
        record_bytes += U32(8);
      }
      if (batch.frames > 0) return true;
      if (!input_.Fill(record_bytes)) return End(batch);
    }
    return true;
  }

 private:
  // Stops at the end of the block, and at anything but a sound record. Its state is in locals,
  // which stay in registers.
  void ReadWholeRecords(PacketBatch& batch) {
    const std::span<const uint8_t> block = input_.available();
    const Variant variant = variant_;
    const bool swapped = swapped_;
    FrameDecoder& decoder = *decoder_;
    size_t at = 0;
    while (!batch.full() && block.size() - at >= variant.record_header_bytes) {
      const auto field = [&](size_t index) {
        return Load<uint32_t>(block, at + (4 * index), swapped);
      };
      const size_t start = at + variant.record_header_bytes;
      const size_t captured = field(2);
      if (captured > std::min<size_t>(block.size() - start, ReadOptions::kMaxFrameBytes) ||
          (field(0) == variant.magic && StartsAnotherFile(at))) [[unlikely]] {
        break;
      }
      const Time time((field(0) * 1s) + (field(1) * variant.stamp_unit));
      decoder.Add(time, Frame(block.subspan(start, captured), field(3)), batch);
      at = start + captured;
    }
    input_.Consume(at);
  }

  // As from `cat a.pcap b.pcap`: the magic number, then version 2.4.
  bool StartsAnotherFile(size_t at = 0) const {
    return U32(at) == variant_.magic && Field<uint16_t>(at + 4) == 2 &&
           Field<uint16_t>(at + 6) == 4;
  }

  Variant variant_{};
  uint32_t joined_files_ = 0;
  std::optional<FrameDecoder> decoder_;
};

}  // namespace

bool LooksLikePcap(std::span<const uint8_t> start) { return FindVariant(start) != nullptr; }

Result<std::unique_ptr<PacketReader>> OpenPcap(BlockReader input, const ReadOptions& options) {
  auto reader = std::make_unique<PcapReader>(std::move(input), options);
  if (const auto header = reader->ReadFileHeader(); !header) return tl::unexpected(header.error());
  return reader;
}

}  // namespace hostgraph
