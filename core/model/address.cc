#include "core/model/address.h"

#include <arpa/inet.h>
#include <fmt/compile.h>
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <boost/endian/conversion.hpp>
#include <random>

#include "core/model/host_names.h"
#include "core/model/text.h"

namespace hostgraph {
namespace {

constexpr int kV4Bits = 32;

uint64_t LeadingOnes(int count) {
  return count <= 0 ? 0 : ~uint64_t{0} << (64 - std::min(count, 64));
}

uint64_t DrawHashSeed() {
  std::random_device device;
  return std::uniform_int_distribution<uint64_t>()(device);
}

}  // namespace

size_t hash_value(Address address) {
  static const uint64_t seed = DrawHashSeed();
  return XXH3_64bits_withSeed(&address, sizeof address, seed);
}

Result<Address> Address::Parse(std::string_view text) {
  if (const auto address = TryParse(text)) return *address;
  return Fail("{} is not an IPv4 or IPv6 address", Quoted(text));
}

std::optional<Address> Address::TryParse(std::string_view text) {
  // inet_pton would stop at a NUL and take what stands before it.
  if (text.find('\0') == std::string_view::npos) {
    const std::string terminated(text);
    std::array<uint8_t, 16> bytes{};
    if (inet_pton(AF_INET, terminated.c_str(), bytes.data()) == 1) {
      return V4(boost::endian::load_big_u32(bytes.data()));
    }
    if (inet_pton(AF_INET6, terminated.c_str(), bytes.data()) == 1) {
      return Address{.high = boost::endian::load_big_u64(bytes.data()),
                     .low = boost::endian::load_big_u64(&bytes[8])};
    }
  }
  return std::nullopt;
}

bool Address::IsLoopback() const {
  return IsV4() ? ((low >> 24) & 0xff) == 127 : high == 0 && low == 1;
}

std::string Address::ToString() const {
  if (IsName()) {
    if (auto name = host_names::NameOf(*this)) return *std::move(name);
  }
  if (IsV4()) {
    return fmt::format(FMT_COMPILE("{}.{}.{}.{}"), (low >> 24) & 0xff, (low >> 16) & 0xff,
                       (low >> 8) & 0xff, low & 0xff);
  }
  std::array<uint8_t, 16> bytes{};
  boost::endian::store_big_u64(bytes.data(), high);
  boost::endian::store_big_u64(&bytes[8], low);
  std::array<char, INET6_ADDRSTRLEN> text{};
  return inet_ntop(AF_INET6, bytes.data(), text.data(), text.size());
}

Prefix::Prefix(Address address, int length)
    : mask_{.high = LeadingOnes(length), .low = LeadingOnes(length - 64)},
      first_{.high = address.high & mask_.high, .low = address.low & mask_.low},
      length_(length) {}

Result<Prefix> Prefix::Parse(std::string_view text) {
  const size_t slash = text.find('/');
  const auto address = Address::Parse(text.substr(0, slash));
  if (!address) return Fail("{} is not an address or a prefix such as 10.1.0.0/16", Quoted(text));
  if (slash == std::string_view::npos) return Prefix(*address);

  const int bits = text.find(':') == std::string_view::npos ? kV4Bits : kBits;
  const auto length = ParseCount(text.substr(slash + 1), 0, bits);
  if (!length) return Fail("{} needs a prefix length from 0 to {}", Quoted(text), bits);
  return Prefix(*address, kBits - bits + static_cast<int>(*length));
}

std::string Prefix::ToString() const {
  return fmt::format("{}/{}", first_.ToString(), length_ - (first_.IsV4() ? kBits - kV4Bits : 0));
}

Result<Endpoint> Endpoint::Parse(std::string_view text) {
  const size_t colon = text.rfind(':');
  std::string_view host = text.substr(0, colon);
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  if (bracketed) host = host.substr(1, host.size() - 2);
  if (host == "localhost") host = "127.0.0.1";
  if (colon == 0) host = "0.0.0.0";
  const auto address = Address::Parse(host);
  if (colon == std::string_view::npos || !address || (!bracketed && !address->IsV4())) {
    return Fail("{} is not ADDRESS:PORT, such as 127.0.0.1:7311 or [::1]:7311", Quoted(text));
  }
  const auto port = ParseCount(text.substr(colon + 1), 1, UINT16_MAX);
  if (!port) return Fail("{} needs a port from 1 to 65535", Quoted(text));
  return Endpoint{.address = *address, .port = static_cast<uint16_t>(*port)};
}

std::string Endpoint::ToString() const {
  return address.IsV4() ? fmt::format("{}:{}", address.ToString(), port)
                        : fmt::format("[{}]:{}", address.ToString(), port);
}

}  // namespace hostgraph
