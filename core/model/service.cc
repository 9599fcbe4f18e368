#include "core/model/service.h"

#include <algorithm>
#include <array>

#include "core/model/text.h"

namespace hostgraph {
namespace {

struct NamedProtocol {
  std::string_view name;
  uint8_t number;
};

constexpr std::array<NamedProtocol, 5> kProtocols{{{"tcp", protocol::kTcp},
                                                   {"udp", protocol::kUdp},
                                                   {"sctp", protocol::kSctp},
                                                   {"icmp", protocol::kIcmp},
                                                   {"icmpv6", protocol::kIcmpV6}}};

}  // namespace

Result<Service> Service::Parse(std::string_view text) {
  const std::string lower = Lowercase(Trim(text));
  const std::vector<std::string_view> parts = Split(lower, '/');
  const auto* named = std::ranges::find(kProtocols, parts[0], &NamedProtocol::name);
  if (parts.size() == 1 && named != kProtocols.end()) return Service(named->number);
  if (const auto number = ParseDecimal(parts.back()); number && parts.size() == 2) {
    if (parts[0] == "ip" && *number <= UINT8_MAX) return Service(static_cast<uint8_t>(*number));
    if (named != kProtocols.end() && protocol::HasPorts(named->number) && *number <= UINT16_MAX) {
      return Service(named->number, static_cast<uint16_t>(*number));
    }
  }
  return Fail("{} is not a service such as tcp/443, udp, icmp or ip/47", Quoted(text));
}

std::string Service::ToString() const {
  const auto* named = std::ranges::find(kProtocols, protocol(), &NamedProtocol::number);
  if (named == kProtocols.end()) return fmt::format("ip/{}", protocol());
  return has_port() ? fmt::format("{}/{}", named->name, port()) : std::string(named->name);
}

LabelFilter LabelFilter::Intersect(const LabelFilter& other) const {
  LabelFilter both{.services = {},
                   .initiated_only = initiated_only || other.initiated_only,
                   .outcomes = outcomes.Intersect(other.outcomes)};
  const auto keep = [&](const LabelFilter& from, const LabelFilter& judge) {
    for (const Service service : from.services) {
      if (judge.MatchesService(service)) both.services.push_back(service);
    }
  };
  keep(*this, other);
  keep(other, *this);
  // No services would mean all of them, so having none in common is said by the outcomes.
  if (both.services.empty() && !(services.empty() && other.services.empty())) both.outcomes = {};
  return both;
}

Result<std::vector<Service>> ParseServices(std::string_view text) {
  std::vector<Service> services;
  for (const std::string_view part : Split(text, ',')) {
    const auto service = Service::Parse(part);
    if (!service) return tl::unexpected(service.error());
    services.push_back(*service);
  }
  if (services.size() > LabelFilter::kMaxServices) {
    return Fail("at most {} services can be listed", LabelFilter::kMaxServices);
  }
  return services;
}

}  // namespace hostgraph
