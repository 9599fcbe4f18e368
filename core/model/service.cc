#include "core/model/service.h"

#include <algorithm>
#include <array>
#include <optional>

#include "core/model/service_names.h"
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
constexpr std::array kProtocolsWithPorts{protocol::kTcp, protocol::kUdp, protocol::kSctp};

ServiceSet ServicesFromTo(Service first, Service last) {
  return ServiceSet({.first = first.index(), .end = last.index() + 1});
}

// "445", "5900-5910" or "tcp/5900-5910".
std::optional<ServiceSet> ParsePorts(std::string_view text) {
  const std::vector<std::string_view> parts = Split(text, '/');
  const std::vector<std::string_view> ends = Split(parts.back(), '-');
  const uint64_t first = ParseDecimal(ends.front()).value_or(UINT64_MAX);
  const uint64_t last = ParseDecimal(ends.back()).value_or(UINT64_MAX);
  if (parts.size() > 2 || ends.size() > 2 || first > last || last > UINT16_MAX) return std::nullopt;
  ServiceSet ports = ServiceSet::Nothing();
  for (const uint8_t number : kProtocolsWithPorts) {
    if (parts.size() == 2 && parts[0] != Service(number).ToString()) continue;
    ports = ports.Union(ServicesFromTo(Service(number, static_cast<uint16_t>(first)),
                                       Service(number, static_cast<uint16_t>(last))));
  }
  return ports.IsNothing() ? std::nullopt : std::optional(ports);
}

Result<ServiceSet> ParseServiceItem(std::string_view text) {
  if (const auto service = Service::Parse(text)) return ServicesLike(*service);
  const std::string lower = Lowercase(text);
  if (auto ports = ParsePorts(lower)) return *std::move(ports);
  std::vector<ServiceSet> named;
  for (const Service service : ServicesCalled(lower)) named.push_back(ServicesLike(service));
  if (!named.empty()) return ServiceSet::UnionOf(std::move(named));
  const std::string_view nearest = NearestServiceName(lower);
  return Fail("{} is not a service such as ssh, 445, tcp/443, tcp/5900-5910, udp or ip/47{}",
              Quoted(text),
              IsNearSpelling(lower, nearest) ? fmt::format("; did you mean '{}'?", nearest) : "");
}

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

ServiceSet ServicesLike(Service service) {
  ServiceSet itself = ServicesFromTo(service, service);
  const uint8_t number = service.protocol();
  if (service.has_port() || !protocol::HasPorts(number)) return itself;
  return itself.Union(ServicesFromTo(Service(number, 0), Service(number, UINT16_MAX)));
}

void ForEachRunOf(const ServiceSet& services,
                  absl::FunctionRef<void(Service first, Service last)> visit) {
  std::vector kinds{ServicesFromTo(Service(0), Service(UINT8_MAX))};
  for (const uint8_t number : kProtocolsWithPorts)
    kinds.push_back(ServicesFromTo(Service(number, 0), Service(number, UINT16_MAX)));
  for (const ServiceSet& kind : kinds) {
    for (const auto& [first, end] : services.Intersect(kind).Ranges())
      visit(Service::OfIndex(first), Service::OfIndex(end.value_or(Service::kIndexLimit) - 1));
  }
}

LabelFilter LabelFilter::Intersect(const LabelFilter& other) const {
  return {.services = services.Intersect(other.services),
          .initiated_only = initiated_only || other.initiated_only,
          .outcomes = outcomes.Intersect(other.outcomes)};
}

Result<ServiceSet> ParseServices(std::string_view text) {
  return SplitSetItems(text).and_then(
      [](const auto& items) { return ParseSet<ServiceSet>(items, ParseServiceItem); });
}

}  // namespace hostgraph
