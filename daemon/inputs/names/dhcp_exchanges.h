#pragma once

#include <absl/functional/function_ref.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "core/structures/aging_map.h"
#include "core/sync/guarded.h"
#include "daemon/inputs/names/statement.h"

namespace hostgraph {

// What a DHCP client calls itself. Either may be empty.
struct DhcpNames {
  static constexpr size_t kLongest = 255;

  bool empty() const { return host_name.empty() && full_name.empty(); }
  void GiveTo(Address host, const Statement& says) const;

  std::string host_name{};
  std::string full_name{};
};

// Joins the name in a client's request with the address in the server's acknowledgement. They may
// come in either order, because different threads may have captured them. Thread-safe.
class DhcpExchanges {
 public:
  // At least so many of the latest are remembered, and at most twice as many.
  static constexpr size_t kRemembered = 256;

  // `exchange` is a hash of the client and the transaction id.
  void Request(uint64_t exchange, const DhcpNames& names, const Statement& says);
  void Acknowledge(uint64_t exchange, Address host, const Statement& says);

 private:
  struct Lease {
    Time time;
    Address host;
    Address server;
  };
  struct Exchange {
    DhcpNames names{};
    Address requester{};
    std::optional<Lease> lease{};
  };

  // Returns the exchange as `change` leaves it.
  Exchange Update(uint64_t exchange, NameSink& sink, absl::FunctionRef<void(Exchange&)> change);

  Guarded<AgingMap<Exchange>> exchanges_{AgingMap<Exchange>(kRemembered)};
};

}  // namespace hostgraph
