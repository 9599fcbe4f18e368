#include "daemon/inputs/logs/zeek_state.h"

#include <algorithm>
#include <array>

namespace hostgraph {
namespace {

// A history has a letter for each thing that happened: capital from the originator, small from the
// responder. S is a SYN, H a SYN-ACK, A a bare ACK, D data, F a FIN and R a reset.
bool HasAny(std::string_view history, std::string_view letters) {
  return history.find_first_of(letters) != std::string_view::npos;
}

// The state alone takes a one-way tap's connections for failed ones.
Outcome OutcomeOfHistory(std::string_view history) {
  const bool was_reset = HasAny(history, "r");
  if (HasAny(history, "shadfD") || (HasAny(history, "A") && (HasAny(history, "S") || !was_reset)))
    return Outcome::kAnswered;
  if (was_reset) return Outcome::kRefused;
  return HasAny(history, "S") && !HasAny(history, "c") ? Outcome::kUnanswered : Outcome::kUnknown;
}

Outcome OutcomeOfTcpState(std::string_view state) {
  constexpr auto kAnswered =
      std::to_array<std::string_view>({"S1", "S2", "S3", "SF", "RSTO", "RSTR", "RSTRH", "SHR"});
  if (std::ranges::count(kAnswered, state) > 0) return Outcome::kAnswered;
  if (state == "REJ") return Outcome::kRefused;
  return state == "S0" || state == "SH" || state == "RSTOS0" ? Outcome::kUnanswered
                                                             : Outcome::kUnknown;
}

}  // namespace

Outcome OutcomeOfZeekState(bool is_tcp, std::string_view state, std::string_view history,
                           bool has_reply, uint64_t originator_packets) {
  if (state.empty() && history.empty()) return Outcome::kUnknown;
  if (!is_tcp)
    return has_reply || state == "SF" || state == "SHR" || HasAny(history, "d")
               ? Outcome::kAnswered
               : Outcome::kUnanswered;
  // How scanners ping.
  if (history == "A" && originator_packets == 1) return Outcome::kUnanswered;
  const Outcome told = OutcomeOfHistory(history);
  return told != Outcome::kUnknown ? told : OutcomeOfTcpState(state);
}

bool ZeekOriginatorOnlyReplied(std::string_view history) {
  return HasAny(history, "RH") && !HasAny(history, "SADFC");
}

}  // namespace hostgraph
