#pragma once

#include <span>
#include <vector>

#include "core/model/address.h"
#include "core/model/service.h"

namespace hostgraph {

// The ports that are taken for a server's when no handshake was seen: a built-in list, all below
// 32768 where clients' ports begin, and those that the user adds.
class KnownServices {
 public:
  explicit KnownServices(std::span<const Service> added = {});

  bool Contains(Service service) const { return known_[service.index()]; }

 private:
  std::vector<bool> known_;
};

// Multicast, 255.255.255.255, and the .255 of a private network.
bool IsGroupAddress(Address address);

}  // namespace hostgraph
