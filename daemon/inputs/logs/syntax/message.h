#pragma once

#include <string_view>

namespace hostgraph {

// A line of a log without what syslog, or an export, puts in front of it.
struct Message {
  static Message Of(std::string_view line);

  // Whether it came from some program through syslog, rather than being a row of a table.
  bool is_syslog = false;
  bool starts_with_host = false;
  std::string_view time{};  // Empty if the line starts with none.
  std::string_view text{};  // With the sender's host and tag, if there are any.
};

}  // namespace hostgraph
