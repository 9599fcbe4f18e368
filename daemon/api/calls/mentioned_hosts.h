#pragma once

#include <boost/json/value.hpp>
#include <functional>
#include <map>
#include <memory_resource>
#include <optional>
#include <string>
#include <string_view>

#include "core/model/time.h"

namespace hostgraph {

// The hosts of an answer, as it spells them, each with a time if it has one of its own.
class MentionedHosts {
 public:
  using Map = std::pmr::map<std::pmr::string, std::optional<Time>, std::less<>>;

  explicit MentionedHosts(std::pmr::memory_resource* memory) : hosts_(memory) {}

  // Of several times, the latest stays.
  void Add(std::string_view host, std::optional<Time> time = std::nullopt);

  // Adds those in a field of the answer, at any depth. Hosts are known by their fields' keys.
  void AddFrom(std::string_view key, const boost::json::value& value);

  const Map& all() const { return hosts_; }

 private:
  Map hosts_;
};

}  // namespace hostgraph
