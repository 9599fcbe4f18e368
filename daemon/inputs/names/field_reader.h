#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "core/model/address.h"

namespace hostgraph {

// Takes big-endian fields off the front of untrusted bytes. A read past the end gives what is there
// or zero, and leaves the reader cut, so that a parser checks once instead of before each field.
class FieldReader {
 public:
  explicit FieldReader(std::string_view bytes) : rest_(bytes) {}

  std::string_view Bytes(size_t count) {
    is_cut_ = is_cut_ || count > rest_.size();
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    return taken;
  }
  void Skip(size_t count) { Bytes(count); }

  uint8_t U8() { return static_cast<uint8_t>(Number(1)); }
  uint16_t U16() { return static_cast<uint16_t>(Number(2)); }
  uint32_t U32() { return static_cast<uint32_t>(Number(4)); }
  Address V4() { return Address::V4(U32()); }
  Address V6() { return {.high = Number(8), .low = Number(8)}; }

  uint64_t Number(size_t width) {
    uint64_t value = 0;
    for (const char byte : Bytes(width)) value = (value << 8) | static_cast<uint8_t>(byte);
    return is_cut_ ? 0 : value;
  }

  std::string_view rest() const { return rest_; }
  bool has_more() const { return !rest_.empty(); }
  bool is_cut() const { return is_cut_; }

 private:
  std::string_view rest_;
  bool is_cut_ = false;
};

}  // namespace hostgraph
