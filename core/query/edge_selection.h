#pragma once

#include <optional>

#include "core/model/host_set.h"
#include "core/query/graph_view.h"

namespace hostgraph {

// Edges chosen by a set of hosts at either end.
struct EdgeSelection {
  static EdgeSelection Of(Address host, Direction direction) {
    return direction == Direction::kOut ? EdgeSelection{.src = HostsOf(host)}
                                        : EdgeSelection{.dst = HostsOf(host)};
  }

  // The ends that are single hosts, for the view to look up. Nothing, if one of them has no
  // traffic.
  std::optional<Ends> Narrow(GraphView& view) const {
    Ends ends;
    const auto find = [&](const HostSet& hosts, std::optional<HostId>& end) {
      const std::optional<Address> only = OnlyHostOf(hosts);
      if (!only) return !hosts.IsNothing();
      end = view.Find(*only);
      return end.has_value();
    };
    return find(src, ends.src) && find(dst, ends.dst) ? std::optional(ends) : std::nullopt;
  }

  bool Matches(const GraphView& view, HostId from, HostId to) const {
    return (src.IsEverything() || src.Contains(view.AddressOf(from))) &&
           (dst.IsEverything() || dst.Contains(view.AddressOf(to)));
  }

  HostSet src{};
  HostSet dst{};
};

// All that one question is about. A view that is given it leaves the rest out of every answer, and
// only such a view may sum by step.
struct Confinement {
  EdgeSelection edges{};
  HostSet hosts{};  // Of a listing of hosts.
};

}  // namespace hostgraph
