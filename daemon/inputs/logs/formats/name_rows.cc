#include "daemon/inputs/logs/formats/name_rows.h"

#include "core/model/text.h"
#include "daemon/inputs/names/dns_message.h"
#include "daemon/inputs/names/tls.h"

namespace hostgraph {

void LoggedLookup::Learn(std::string_view answer, const Statement& says) const {
  if (type == "A" || type == "AAAA") {
    if (const auto host = Address::TryParse(answer))
      says.Name(*host, question, NameSource::kDns, !is_authoritative);
  } else if (type == "PTR") {
    // Aliases stay under .arpa, and Zeek describes a signature in several words.
    const bool is_name = !answer.ends_with(".arpa") && answer.find(' ') == std::string_view::npos;
    if (const auto host = AddressOfReverseName(Lowercase(question)); host && is_name)
      says.Name(*host, answer, NameSource::kDns);
  }
}

void NameLoggedTlsServer(std::string_view server, std::string_view port, std::string_view name,
                         const Statement& says) {
  // A row does not show whether a CONNECT came first, and on this port one mostly has.
  constexpr std::string_view kLikelyProxyPort = "8080";
  const auto address = Address::TryParse(server);
  if (!address || port == kLikelyProxyPort) return;
  const auto number = static_cast<uint16_t>(ParseCount(port, 0, UINT16_MAX).value_or(0));
  NameTlsServer({.address = *address, .port = number}, name, says);
}

}  // namespace hostgraph
