#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "daemon/cli/client/daemon_client.h"
#include "daemon/cli/common/command.h"

namespace hostgraph::cli {

// Turns the names that a user typed into addresses, as graph routes take no learnt names. It asks
// the daemon only about words that can be names. An edge list's host keeps its own name.
class HostResolver {
 public:
  // Names are looked up in the range and tier that `question` has.
  HostResolver(DaemonClient& client, const ArgumentValues& question)
      : client_(client), scope_(question.Only({"from", "to", "tier", "sensor"})) {}

  // Fails, listing the choices, if the name has several addresses.
  ClientResult<std::string> ResolveHost(std::string_view text);

  // "laptop-7,local,!printer". A network keeps its name too.
  ClientResult<std::string> ResolveSet(std::string_view text);

  // Rewrites the value of each argument that takes hosts.
  ClientResult<> ResolveArguments(const Arguments& arguments, ArgumentValues& values);

 private:
  enum class EdgeLists : uint8_t { kHaveNoNames, kHaveOtherNames, kHaveThisName };

  ClientResult<boost::json::value> SearchNames(std::string_view text, bool is_exact);
  ClientResult<bool> IsNetwork(std::string_view text);

  ClientResult<EdgeLists> LookInEdgeLists(std::string_view text);

  RequestFailure DescribeUnknownName(std::string_view text);

  DaemonClient& client_;
  ArgumentValues scope_;
  std::optional<boost::json::array> networks_;
};

}  // namespace hostgraph::cli
