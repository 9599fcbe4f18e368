#include "daemon/inputs/names/dhcpv6.h"

#include <cstddef>
#include <functional>

#include "daemon/inputs/names/dns_message.h"
#include "daemon/inputs/names/field_reader.h"

namespace hostgraph {
namespace {

// The value of the first option with that code, less `skipped` bytes. Empty if there is none.
std::string_view FindV6Option(std::string_view options, uint16_t code, size_t skipped) {
  for (FieldReader reader(options); reader.has_more();) {
    const uint16_t found = reader.U16();
    const std::string_view value = reader.Bytes(reader.U16());
    if (found == code && !reader.is_cut() && value.size() >= skipped) return value.substr(skipped);
  }
  return {};
}

}  // namespace

void LearnFromDhcpV6(std::string_view message, DhcpExchanges& exchanges, const Statement& says) {
  enum Type : uint8_t { kSolicit = 1, kRequest = 3, kRenew = 5, kRebind = 6, kReply = 7 };
  enum Option : uint8_t { kClientId = 1, kAssociation = 3, kAddress = 5, kFullName = 39 };

  FieldReader reader(message);
  const uint8_t type = reader.U8();
  const uint64_t transaction = reader.Number(3);
  const std::string_view options = reader.rest();
  const uint64_t exchange =
      std::hash<std::string_view>()(FindV6Option(options, kClientId, 0)) + transaction;
  const DhcpNames names{.full_name = DnsNameInOption(FindV6Option(options, kFullName, 1))};
  if (type == kSolicit || type == kRequest || type == kRenew || type == kRebind)
    exchanges.Request(exchange, names, says);
  if (type != kReply) return;

  FieldReader lease(FindV6Option(FindV6Option(options, kAssociation, 12), kAddress, 0));
  const Address host = lease.V6();
  lease.Skip(4);
  if (const uint32_t valid_seconds = lease.U32(); valid_seconds == 0) return;
  exchanges.Acknowledge(exchange, host, says);
  names.GiveTo(host, says);
}

}  // namespace hostgraph
