#include "daemon/inputs/names/dhcp_exchanges.h"

namespace hostgraph {

void DhcpNames::GiveTo(Address host, const Statement& says) const {
  says.Name(host, host_name, NameSource::kDhcp);
  if (full_name != host_name) says.Name(host, full_name, NameSource::kDhcp);
}

void DhcpExchanges::Request(uint64_t exchange, const DhcpNames& names, const Statement& says) {
  if (names.empty() || names.host_name.size() > DhcpNames::kLongest ||
      names.full_name.size() > DhcpNames::kLongest)
    return;
  const std::optional<Lease> lease = exchanges_.With([&](AgingMap<Exchange>& exchanges) {
    Exchange& known = exchanges.Touch(exchange, {});
    known.names = names;
    return known.lease;
  });
  // An earlier lease is no answer to this request: some clients never change their id.
  if (lease && lease->time >= says.time)
    names.GiveTo(lease->host, {.sink = says.sink, .time = lease->time, .speaker = lease->server});
}

void DhcpExchanges::Acknowledge(uint64_t exchange, Address host, const Statement& says) {
  if (!IsHostAddress(host)) return;
  const DhcpNames names = exchanges_.With([&](AgingMap<Exchange>& exchanges) {
    Exchange& known = exchanges.Touch(exchange, {});
    known.lease = Lease{.time = says.time, .host = host, .server = says.speaker};
    return known.names;
  });
  names.GiveTo(host, says);
}

}  // namespace hostgraph
