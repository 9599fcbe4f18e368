#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/model/service.h"

namespace hostgraph {

// What usually runs on a port. Nothing checks that it really does.
struct NamedService {
  std::string_view name;
  Service service;
};

// Those whose ports mark a server. All are below 32768, where clients' ports begin.
std::span<const NamedService> WellKnownServices();

std::optional<std::string_view> CommonNameOf(Service service);

// `name` is in lower case.
std::vector<Service> ServicesCalled(std::string_view name);
std::string_view NearestServiceName(std::string_view word);

}  // namespace hostgraph
