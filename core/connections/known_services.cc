#include "core/connections/known_services.h"

#include "core/model/service_names.h"

namespace hostgraph {

KnownServices::KnownServices(std::span<const Service> added) : known_(Service::kIndexLimit) {
  for (const NamedService& named : WellKnownServices()) known_[named.service.index()] = true;
  for (const Service service : added) known_[service.index()] = true;
}

bool IsGroupAddress(Address address) {
  if (!address.IsV4()) return (address.high >> 56) == 0xff;
  const auto bits = static_cast<uint32_t>(address.low);
  const bool is_private =
      bits >> 24 == 10 || bits >> 20 == 0xac1 || bits >> 16 == 0xc0a8 || bits >> 16 == 0xa9fe;
  return bits >> 28 == 0xe || bits == UINT32_MAX || (is_private && (bits & 0xff) == 0xff);
}

}  // namespace hostgraph
