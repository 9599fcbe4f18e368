#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "core/model/address.h"
#include "core/model/time.h"

namespace hostgraph {

struct EventKind;

// What the events of one watch, or of a kind without watches, have in common. It outlives a reload.
struct EventOrigin {
  friend bool operator==(const EventOrigin&, const EventOrigin&) = default;

  const EventKind* kind = nullptr;
  std::string watch{};
  std::vector<std::string> roles{};        // What each host of an event stands for.
  std::vector<std::string> value_names{};  // And each of its values.
};

struct Event {
  using Value = std::variant<uint64_t, double, std::string, bool>;  // Stored by position.

  uint64_t id = 0;
  Time time;
  std::shared_ptr<const EventOrigin> origin;
  std::vector<Address> hosts;
  std::vector<Time> times{};  // For a watch, when each edge of its pattern had traffic.
  std::vector<Value> values{};
};

}  // namespace hostgraph
