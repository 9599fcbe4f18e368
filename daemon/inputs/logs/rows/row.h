#pragma once

#include <cstdint>
#include <string_view>

#include "daemon/inputs/flows/flow.h"

namespace hostgraph {

// What a log's row says, with nothing of its format left.
struct Row {
  // Some logs write several rows for one connection, which they call a session.
  enum class Part : uint8_t {
    kWhole,
    kOpening,       // It counts only if no later row of the session does.
    kRunningTotal,  // It includes the session's earlier rows.
    kSinceLast,     // It adds to them.
  };

  // For a log that knows who called whom: the row's source is the client.
  void SetVerdict(Outcome outcome) {
    flow.claims.evidence = Claims::Evidence::kVerdict;
    flow.claims.sender = Claims::Sender::kClient;
    flow.claims.verdict = outcome;
  }

  // For a call that a firewall denied.
  void SetDenied() {
    SetVerdict(Outcome::kRefused);
    flow.was_stopped = true;
  }

  // For a log that has only some packets of a connection, and so cannot tell its outcome.
  void SetPartial() { flow.claims.evidence = Claims::Evidence::kPartial; }

  Flow flow{};
  Part part = Part::kWhole;
  uint64_t session = 0;         // A hash of whatever names it.
  bool is_unconnected = false;  // Its connection cannot be told.
};

// The outcome of a whole connection by what its two ends sent: by their TCP flags if the flow has
// any, and else by their counts.
Outcome OutcomeOfBothDirections(const Flow& flow);

// Whether a firewall's word for its action, such as "DROP" or "denied", says that it stopped the
// traffic.
bool SaysDenied(std::string_view action);

}  // namespace hostgraph
