#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/model/result.h"

namespace hostgraph {

// An IPv6 address as a 128-bit number. IPv4 addresses are held in their mapped form.
struct Address {
  static constexpr uint64_t kV4Marker = uint64_t{0xffff} << 32;
  static constexpr uint64_t kNameBlock = 0x0101;  // The first 16 bits; see host_names.h.

  static constexpr Address V4(uint32_t bits) { return {.high = 0, .low = kV4Marker | bits}; }
  static Result<Address> Parse(std::string_view text);
  static std::optional<Address> TryParse(std::string_view text);

  bool IsV4() const { return high == 0 && (low >> 32) == 0xffff; }
  bool IsName() const { return (high >> 48) == kNameBlock; }
  bool IsLoopback() const;
  std::string ToString() const;

  friend auto operator<=>(const Address&, const Address&) = default;

  uint64_t high = 0;
  uint64_t low = 0;
};

// For boost::hash. Each process has a seed of its own, so that whoever sends the traffic cannot
// choose addresses that collide. Never store the value, nor rely on a table's order.
size_t hash_value(Address address);

// A block of addresses of one family: ::/0 holds no IPv4 host, and no named one.
class Prefix {
 public:
  static constexpr int kBits = 128;

  // `length` counts from the start of the 128-bit form.
  explicit Prefix(Address address, int length = kBits);

  // "10.1.0.0/16", or an address alone.
  static Result<Prefix> Parse(std::string_view text);

  bool Contains(Address address) const {
    return (address.high & mask_.high) == first_.high && (address.low & mask_.low) == first_.low &&
           address.IsV4() == first_.IsV4() && address.IsName() == first_.IsName();
  }

  bool IsSingleHost() const { return length_ == kBits; }
  std::string ToString() const;
  Address first() const { return first_; }
  Address last() const {
    return {.high = first_.high | ~mask_.high, .low = first_.low | ~mask_.low};
  }
  int length() const { return length_; }

  friend bool operator==(const Prefix&, const Prefix&) = default;

 private:
  Address mask_;
  Address first_;
  int length_;
};

// An address and port to listen on.
struct Endpoint {
  // "127.0.0.1:7311", "[::1]:7311" or "localhost:7311". ":7311" is every IPv4 address.
  static Result<Endpoint> Parse(std::string_view text);

  std::string ToString() const;

  friend bool operator==(const Endpoint&, const Endpoint&) = default;

  Address address;
  uint16_t port = 0;
};

}  // namespace hostgraph
