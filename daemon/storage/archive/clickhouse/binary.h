#pragma once

#include <algorithm>
#include <boost/endian/conversion.hpp>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "core/model/address.h"
#include "core/model/time.h"

// Values as ClickHouse's Native and RowBinary formats hold them: numbers little-endian, a String
// after its length in LEB128, and a host as the FixedString(16) of its address.
namespace hostgraph::clickhouse {

class Writer {
 public:
  template <typename Integer>
  Writer& Number(Integer value) {
    boost::endian::native_to_little_inplace(value);
    bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    return *this;
  }

  Writer& Length(size_t length) {
    for (; length >= 0x80; length >>= 7) bytes_ += static_cast<char>(length | 0x80);
    bytes_ += static_cast<char>(length);
    return *this;
  }

  Writer& Text(std::string_view text) {
    Length(text.size()).bytes_ += text;
    return *this;
  }

  Writer& Host(Address host) {
    return Number(boost::endian::endian_reverse(host.high))
        .Number(boost::endian::endian_reverse(host.low));
  }

  std::string& bytes() { return bytes_; }

 private:
  std::string bytes_;
};

// Rows come in pieces. Reading past the end gives zeros, and leaves the row not whole.
class Reader {
 public:
  explicit Reader(std::string_view bytes) : rest_(bytes) {}

  template <typename Integer>
  Integer Number() {
    Integer value = 0;
    const std::string_view bytes = Take(sizeof value);
    if (!bytes.empty()) std::memcpy(&value, bytes.data(), bytes.size());
    return boost::endian::little_to_native(value);
  }

  uint64_t Count() { return Number<uint64_t>(); }

  std::string_view Text() {
    size_t length = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const auto byte = Number<uint8_t>();
      length |= size_t{byte & 0x7fU} << shift;
      if (byte < 0x80) break;
    }
    return Take(length);
  }

  Address Host() {
    return {.high = boost::endian::endian_reverse(Count()),
            .low = boost::endian::endian_reverse(Count())};
  }

  Time Instant() {
    using std::chrono::milliseconds;
    constexpr int64_t kLatest =
        (kLatestTime + kLongestDuration).time_since_epoch() / milliseconds(1);
    return Time(milliseconds(std::clamp<int64_t>(Number<int64_t>(), 0, kLatest)));
  }

  bool is_whole() const { return is_whole_; }
  std::string_view rest() const { return rest_; }

 private:
  std::string_view Take(size_t count) {
    is_whole_ = is_whole_ && count <= rest_.size();
    if (!is_whole_) return {};
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  std::string_view rest_;
  bool is_whole_ = true;
};

}  // namespace hostgraph::clickhouse
