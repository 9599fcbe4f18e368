#pragma once

#include <compare>
#include <cstdint>
#include <optional>

#include "core/model/address.h"
#include "core/model/packet.h"
#include "core/model/time.h"
#include "core/structures/hash.h"

namespace hostgraph {

// Within one of these, templates and samplers have their ids.
struct DomainKey {
  friend auto operator<=>(const DomainKey&, const DomainKey&) = default;

  Address exporter{};
  uint16_t version = 0;  // 5, 9 or 10; zero for sFlow.
  uint64_t id = 0;
};

// What a datagram says about all of its records.
struct ExportHeader {
  // The time at which the exporter's uptime was `milliseconds`. Uptime wraps after 49.7 days, and a
  // flow can end a little after the header was written, so the difference is signed.
  Time AtUptime(uint32_t milliseconds) const {
    return sent -
           std::chrono::milliseconds(static_cast<int32_t>(uptime.value_or(0) - milliseconds));
  }

  bool is_ipfix() const { return domain.version == 10; }

  // Who saw a flow: this exporter, as it came in or went out by one of its interfaces.
  uint16_t ObserverAt(uint64_t interface, bool is_egress = false) const {
    static const Hasher hasher(0);
    return ObserverOf(hasher(domain.exporter.high, domain.exporter.low, domain.id, interface,
                             Join(domain.version, is_egress ? 1 : 0)));
  }

  DomainKey domain{};
  uint16_t port = 0;
  Time received{};
  Time sent{};
  std::optional<uint32_t> uptime{};
  uint32_t sequence = 0;
  std::optional<double> set_rate{};  // By the settings, instead of what the exporter says.
  uint16_t template_id = 0;          // Of the set that is being read.
};

}  // namespace hostgraph
