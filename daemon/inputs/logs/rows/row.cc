#include "daemon/inputs/logs/rows/row.h"

#include <algorithm>
#include <array>
#include <string>

#include "core/model/text.h"
#include "daemon/inputs/frames/ip.h"

namespace hostgraph {
namespace {

Outcome OutcomeOfTcpFlags(uint32_t client, uint32_t server) {
  using namespace tcp_flag;  // NOLINT(google-build-using-namespace)
  const bool server_took_part =
      (server & (kSyn | kPush | kFin)) != 0 || (server & (kAck | kReset)) == kAck;
  const bool client_went_on =
      (client & kPush) != 0 || (client & (kSyn | kAck | kReset)) == (kSyn | kAck);
  if (server_took_part || client_went_on) return Outcome::kAnswered;
  if ((server & kReset) != 0) return Outcome::kRefused;
  return (client & (kSyn | kAck)) == kAck ? Outcome::kUnknown : Outcome::kUnanswered;
}

Outcome OutcomeOfTcpCounts(Traffic client, Traffic server) {
  // A SYN and all its repeats, and the largest SYN there is.
  constexpr uint64_t kMostSyns = 7;
  constexpr uint64_t kLargestSyn = 100;
  const uint64_t calls = client.packets > 0 ? client.packets : kMostSyns;
  if (client.bytes / calls > kLargestSyn) return Outcome::kAnswered;
  if (server == Traffic{}) return calls <= kMostSyns ? Outcome::kUnanswered : Outcome::kUnknown;
  const uint64_t size = server.bytes / std::max<uint64_t>(server.packets, 1);
  if (server.packets != client.packets || calls > kMostSyns || size > 60) return Outcome::kAnswered;
  // One small reply to each call: a reset has these sizes, without and with its Ethernet header.
  return size == 40 || size == 54 ? Outcome::kRefused : Outcome::kUnknown;
}

}  // namespace

Outcome OutcomeOfBothDirections(const Flow& flow) {
  if (flow.protocol != protocol::kTcp)
    return flow.reverse == Traffic{} ? Outcome::kUnanswered : Outcome::kAnswered;
  if ((flow.tcp_flags | flow.reverse_tcp_flags) != 0)
    return OutcomeOfTcpFlags(flow.tcp_flags, flow.reverse_tcp_flags);
  return OutcomeOfTcpCounts(flow.forward, flow.reverse);
}

bool SaysDenied(std::string_view action) {
  constexpr auto kWords =
      std::to_array<std::string_view>({"deny", "denied", "drop", "block", "reject"});
  if (action.empty()) return false;
  const std::string lower = Lowercase(action);
  if (lower.starts_with("not ") || lower.starts_with("un")) return false;
  return std::ranges::any_of(
      kWords, [&](std::string_view word) { return lower.find(word) != std::string::npos; });
}

}  // namespace hostgraph
