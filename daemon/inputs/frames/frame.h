#pragma once

#include <algorithm>
#include <boost/endian/conversion.hpp>
#include <cstdint>
#include <functional>
#include <span>

#include "core/model/address.h"
#include "core/model/source_report.h"

namespace hostgraph {

// Why a frame gave no packet, if it gave none. A std::optional would stall every return: GCC
// builds it in memory a byte at a time.
class Skipped {
 public:
  constexpr Skipped() = default;
  // NOLINTNEXTLINE(google-explicit-constructor)
  constexpr Skipped(Skip reason) : code_(static_cast<int>(reason)) {}

  explicit operator bool() const { return code_ >= 0; }
  Skip operator*() const { return static_cast<Skip>(code_); }

  friend bool operator==(Skipped, Skipped) = default;

 private:
  int code_ = -1;
};

constexpr size_t AlignUp(size_t bytes, size_t unit) { return (bytes + unit - 1) / unit * unit; }

// The rest of a frame, from some header on. It is untrusted: call Has before any read or Drop.
// Small enough to be passed in registers.
class Frame {
 public:
  Frame() = default;
  Frame(std::span<const uint8_t> captured, size_t wire_length)
      : data_(captured.data()),
        size_(static_cast<uint32_t>(captured.size())),
        wire_length_(static_cast<uint32_t>(std::max(wire_length, captured.size()))) {}

  bool Has(size_t bytes) const { return size_ >= bytes; }

  // Big-endian, unless named otherwise.
  uint8_t U8(size_t offset) const { return *At(offset, 1); }
  uint16_t U16(size_t offset) const { return boost::endian::load_big_u16(At(offset, 2)); }
  uint32_t U32(size_t offset) const { return boost::endian::load_big_u32(At(offset, 4)); }
  uint64_t U64(size_t offset) const { return boost::endian::load_big_u64(At(offset, 8)); }
  uint16_t LittleU16(size_t offset) const { return boost::endian::load_little_u16(At(offset, 2)); }
  uint32_t LittleU32(size_t offset) const { return boost::endian::load_little_u32(At(offset, 4)); }
  Address V6Address(size_t offset) const { return {.high = U64(offset), .low = U64(offset + 8)}; }

  Frame Drop(size_t bytes) const { return {captured().subspan(bytes), wire_length_ - bytes}; }

  // Empty, where the capture ends within `bytes`.
  Frame DropOrEmpty(size_t bytes) const { return Has(bytes) ? Drop(bytes) : Frame(); }

  // Without what follows the first `bytes`, such as padding.
  Frame Limit(size_t bytes) const {
    return {captured().first(std::min<size_t>(bytes, size_)), bytes};
  }

  bool IsAllZero() const { return std::ranges::all_of(captured(), std::logical_not()); }

  size_t TrailingZeros() const {
    size_t end = size_;
    while (end > 0 && U8(end - 1) == 0) --end;
    return size_ - end;
  }

  std::span<const uint8_t> captured() const { return {data_, size_}; }
  size_t wire_length() const { return wire_length_; }

 private:
  const uint8_t* At(size_t offset, size_t bytes) const {
    return captured().subspan(offset, bytes).data();
  }

  const uint8_t* data_ = nullptr;
  uint32_t size_ = 0;
  uint32_t wire_length_ = 0;
};

}  // namespace hostgraph
