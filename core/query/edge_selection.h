#pragma once

#include <optional>

#include "core/query/graph_view.h"

namespace hostgraph {

// Edges chosen by a host or prefix at either end.
struct EdgeSelection {
  static EdgeSelection Of(Address host, Direction direction) {
    return direction == Direction::kOut ? EdgeSelection{.src = Prefix(host)}
                                        : EdgeSelection{.dst = Prefix(host)};
  }

  // The ends that are single hosts, for the view to look up. Nothing, if one of them has no
  // traffic.
  std::optional<Ends> Narrow(GraphView& view) const {
    Ends ends;
    const auto find = [&](const std::optional<Prefix>& prefix, std::optional<HostId>& end) {
      if (!prefix || !prefix->IsSingleHost()) return true;
      end = view.Find(prefix->first());
      return end.has_value();
    };
    return find(src, ends.src) && find(dst, ends.dst) ? std::optional(ends) : std::nullopt;
  }

  bool Matches(const GraphView& view, HostId from, HostId to) const {
    return (!src || src->Contains(view.AddressOf(from))) &&
           (!dst || dst->Contains(view.AddressOf(to)));
  }

  std::optional<Prefix> src{};
  std::optional<Prefix> dst{};
};

// All that one question is about. A view that is given it leaves the rest out of every answer, and
// only such a view may sum by step.
struct Confinement {
  EdgeSelection edges{};
  std::optional<Prefix> hosts{};  // Of a listing of hosts.
};

}  // namespace hostgraph
