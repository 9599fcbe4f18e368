#pragma once

#include <optional>
#include <string_view>

#include "core/model/address.h"
#include "core/model/time.h"
#include "core/names/name_sink.h"

namespace hostgraph {

// One packet or one row of a log, through which a parser hands on what it says. Nothing is said
// about an address that is no host's, such as the 0.0.0.0 of a probe or of a blocked name.
struct Statement {
  void Name(Address host, std::string_view name, NameSource source, bool is_hearsay = false) const;
  void Mac(Address host, const MacAddress& mac) const;

  NameSink& sink;
  Time time;
  Address speaker;
  Address requester{};
};

bool IsHostAddress(Address address);

// From its six bytes.
std::optional<MacAddress> MacOfBytes(std::string_view bytes);

// From "00:1b:21:aa:bb:cc".
std::optional<MacAddress> MacOfText(std::string_view text);

}  // namespace hostgraph
