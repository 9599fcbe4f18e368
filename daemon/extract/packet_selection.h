#pragma once

#include <functional>

#include "config/settings.h"
#include "core/model/address.h"
#include "core/model/service.h"
#include "core/model/time.h"
#include "daemon/extract/captured_frame.h"

namespace hostgraph {

// Which packets are wanted. The replies to wanted traffic are wanted too.
struct PacketSelection {
  // When traffic from one host to another is wanted: empty for never. It starts and ends on ticks.
  using Hops = std::function<TimeRange(Address from, Address to)>;

  // Only the connection tracker knows a packet's service, outcome and client.
  bool NeedsLabels() const { return from_is_client || !labels.MatchesAll(); }

  // `label` is ignored unless it is needed.
  bool Wants(const Packet& packet, Label label) const;

  // Whether it has the right hosts and time.
  bool MayWant(const Packet& packet) const;

  // Whether it may be wanted, or may decide the label of one that is.
  bool DependsOn(const FramedPacket& found, const Settings& settings) const;

  Hops hops;
  bool from_is_client = false;  // Leaves out the conversations that the other host began.
  TimeRange range{};
  LabelFilter labels{};
  bool takes_icmp_errors = true;  // They belong to no connection, so none that got through.
};

}  // namespace hostgraph
