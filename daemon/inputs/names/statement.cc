#include "daemon/inputs/names/statement.h"

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdint>

namespace hostgraph {

void Statement::Name(Address host, std::string_view name, NameSource source,
                     bool is_hearsay) const {
  if (name.empty() || !IsHostAddress(host)) return;
  sink.Add(NameClaim{.time = time,
                     .host = host,
                     .name = name,
                     .source = source,
                     .speaker = speaker,
                     .is_hearsay = is_hearsay,
                     .requester = requester});
}

void Statement::Mac(Address host, const MacAddress& mac) const {
  const bool is_group = (mac[0] & 1) != 0;
  if (is_group || mac == MacAddress{} || !IsHostAddress(host)) return;
  sink.Add(MacClaim{.time = time, .host = host, .mac = mac, .speaker = speaker});
}

bool IsHostAddress(Address address) {
  return address != Address{} && address != Address::V4(0) && address != Address::V4(UINT32_MAX) &&
         !address.IsName();
}

std::optional<MacAddress> MacOfBytes(std::string_view bytes) {
  MacAddress mac{};
  if (bytes.size() != mac.size()) return std::nullopt;
  std::ranges::transform(bytes, mac.begin(), [](char byte) { return static_cast<uint8_t>(byte); });
  return mac;
}

std::optional<MacAddress> MacOfText(std::string_view text) {
  MacAddress mac{};
  if (text.size() != (3 * mac.size()) - 1) return std::nullopt;
  for (size_t i = 0; i < mac.size(); ++i) {
    const char* const digits = &text[3 * i];
    if (std::from_chars(digits, digits + 2, mac[i], 16).ptr != digits + 2) return std::nullopt;
  }
  return mac;
}

}  // namespace hostgraph
