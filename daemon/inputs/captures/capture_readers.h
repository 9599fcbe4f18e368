#pragma once

#include <cstring>
#include <memory>
#include <span>

#include "daemon/inputs/files/block_reader.h"
#include "daemon/inputs/files/packet_reader.h"

namespace hostgraph {

bool LooksLikePcap(std::span<const uint8_t> start);
Result<std::unique_ptr<PacketReader>> OpenPcap(BlockReader input, const ReadOptions& options);

bool LooksLikePcapng(std::span<const uint8_t> start);
Result<std::unique_ptr<PacketReader>> OpenPcapng(BlockReader input, const ReadOptions& options);

// What the readers of both formats share: fields in the file's byte order, and the ways to end.
class CaptureReader : public PacketReader {
 protected:
  CaptureReader(BlockReader input, ReadOptions options)
      : input_(std::move(input)), options_(std::move(options)) {}

  template <typename Number>
  static Number Load(std::span<const uint8_t> bytes, size_t offset, bool swapped) {
    Number value{};
    std::memcpy(&value, bytes.subspan(offset, sizeof value).data(), sizeof value);
    return swapped ? boost::endian::endian_reverse(value) : value;
  }

  // At an offset into the available bytes.
  template <typename Number>
  Number Field(size_t offset) const {
    return Load<Number>(input_.available(), offset, swapped_);
  }
  uint32_t U32(size_t offset) const { return Field<uint32_t>(offset); }

  // Both return false, for Read to pass on.
  bool EndDamaged(PacketBatch& batch, std::string_view cause) const {
    batch.SkipFrame(Skip::kMalformed);
    options_.decoding.warn(
        fmt::format("damaged at byte {}: {}; the rest is not read", input_.offset(), cause));
    return false;
  }

  bool End(PacketBatch& batch) const {
    if (!input_.available().empty()) batch.SkipFrame(Skip::kTruncated);
    if (!input_.error().empty()) {
      options_.decoding.warn(
          fmt::format("cannot be read past byte {}: {}", input_.offset(), input_.error()));
    } else if (!input_.available().empty()) {
      options_.decoding.warn(fmt::format("cut off inside the record at byte {}", input_.offset()));
    }
    return false;
  }

  BlockReader input_;
  ReadOptions options_;
  bool swapped_ = false;
};

}  // namespace hostgraph
