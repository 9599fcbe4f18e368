#include "daemon/inputs/names/mdns.h"

#include "daemon/inputs/names/dns_message.h"

namespace hostgraph {

void LearnFromMdns(std::string_view message, const Statement& says) {
  const auto response = DnsResponse::Parse(message, DnsResponse::Sections::kAnswersAndAdditional);
  if (!response) return;
  for (const DnsResponse::Record& record : response->records) {
    const bool is_goodbye = record.seconds_to_live == 0;
    if (record.has_address() && !is_goodbye && record.owner.ends_with(".local"))
      says.Name(record.address, record.owner, NameSource::kMdns);
  }
}

}  // namespace hostgraph
