#include "daemon/inputs/names/tls.h"

#include <algorithm>
#include <array>

#include "daemon/inputs/names/field_reader.h"

namespace hostgraph {

ClientHello ClientHello::Parse(std::string_view stream) {
  constexpr uint16_t kHandshakeOfVersion3 = 0x1603;
  constexpr uint8_t kClientHello = 1;
  constexpr uint16_t kServerName = 0;
  constexpr uint8_t kHostName = 0;

  FieldReader record(stream);
  if (record.U16() != kHandshakeOfVersion3) return {};
  record.Skip(1);
  FieldReader hello(record.Bytes(record.U16()));
  if (hello.U8() != kClientHello && !hello.is_cut()) return {};
  hello.Skip(3 + 2 + 32);   // Its length, version and random number.
  hello.Skip(hello.U8());   // The session.
  hello.Skip(hello.U16());  // Cipher suites.
  hello.Skip(hello.U8());   // Compression methods.
  for (FieldReader extensions(hello.Bytes(hello.U16())); extensions.has_more();) {
    const uint16_t type = extensions.U16();
    FieldReader names(extensions.Bytes(extensions.U16()));
    if (type != kServerName || extensions.is_cut()) continue;
    names.Skip(2);
    if (names.U8() != kHostName) return {};
    const std::string_view name = names.Bytes(names.U16());
    return {.server_name = names.is_cut() ? "" : name};
  }
  return {.needs_more = record.is_cut()};
}

void NameTlsServer(const Endpoint& server, std::string_view name, const Statement& says) {
  // SOCKS, Squid, Privoxy and Tor.
  constexpr auto kProxyPorts = std::to_array<uint16_t>({1080, 3128, 8118, 9050, 9150});
  const bool is_address =
      Address::TryParse(name).has_value() || name.find_first_of(":[") != std::string_view::npos;
  if (!is_address && std::ranges::count(kProxyPorts, server.port) == 0)
    says.Name(server.address, name, NameSource::kTls);
}

}  // namespace hostgraph
