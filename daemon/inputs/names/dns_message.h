#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/address.h"
#include "daemon/inputs/names/field_reader.h"

namespace hostgraph {

// What a successful response says about names, in the format that DNS and mDNS share (RFC 1035).
// Its names are in lower case.
struct DnsResponse {
  static constexpr size_t kMaxRecords = 128;  // Further ones are not read.

  // NOLINTNEXTLINE(performance-enum-size): it also holds the types that are not listed.
  enum class Type : uint16_t { kA = 1, kCname = 5, kPtr = 12, kAaaa = 28 };
  enum class Sections : uint8_t { kAnswers, kAnswersAndAdditional };

  struct Record {
    bool has_address() const { return type == Type::kA || type == Type::kAaaa; }

    std::string owner;
    Type type = Type::kA;
    uint32_t seconds_to_live = 0;
    Address address{};
    std::string target{};  // Of a CNAME or PTR.
  };

  // Nothing for a query or a failure. A message that is cut off or damaged gives the whole records
  // before that place.
  static std::optional<DnsResponse> Parse(std::string_view message, Sections sections);

  bool is_authoritative = false;
  std::string question{};  // Empty unless there is exactly one.
  std::vector<Record> records{};
};

// Reads labels up to the empty one, and joins them with dots. Their pointers refer to `message`.
std::optional<std::string> ReadDnsName(FieldReader& reader, std::string_view message);

// As DHCP sends one: without pointers, and without the empty label if it is not fully qualified.
std::string DnsNameInOption(std::string_view labels);

// 192.0.2.1 for "1.2.0.192.in-addr.arpa", and likewise under ip6.arpa. `name` is in lower case.
std::optional<Address> AddressOfReverseName(std::string_view name);

}  // namespace hostgraph
