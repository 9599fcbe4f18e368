#include "daemon/inputs/logs/rows/session_table.h"

#include <utility>

#include "core/model/growth.h"

namespace hostgraph {
namespace {

uint64_t SenderOf(const Flow& flow) {
  return flow.src.high ^ flow.src.low ^ (uint64_t{flow.ports ? flow.ports->src : 0U} << 48);
}

}  // namespace

void SessionTable::Add(const Row& row, bool may_wait, Sink sink) {
  if (row.part == Row::Part::kWhole) {
    sink(row.flow);
    return;
  }
  if (const auto waiting = openings_.find(row.session); waiting != openings_.end()) {
    // A second opening is another connection on the same ports.
    if (row.part == Row::Part::kOpening) sink(waiting->second.flow);
    openings_.erase(waiting);
  }
  if (row.part == Row::Part::kOpening) {
    Session& session = Touch(row.session);
    if (session.has_counted && session.until >= row.flow.start) return;  // Its end came first.
    session = {.until = row.flow.start};
    if (may_wait && openings_.size() < capacity_) {
      openings_.emplace(row.session, row);
      return;
    }
  }
  Count(row, sink);
}

void SessionTable::ReleaseOpenings(Sink sink) {
  for (const auto& [key, row] : std::exchange(openings_, {})) Count(row, sink);
}

void SessionTable::Count(Row row, Sink sink) {
  Flow& flow = row.flow;
  Session& session = Touch(row.session);
  if (!session.has_counted) session.sender = SenderOf(flow);
  if (row.part == Row::Part::kSinceLast) {
    if (session.until != Time()) flow.start = std::min(session.until, flow.end);
    // A stretch without replies says nothing, unless it is all there is.
    const bool is_all = session.until != Time() && !session.has_counted;
    if (!is_all && flow.claims.verdict != Outcome::kAnswered)
      flow.claims.verdict = session.was_answered ? Outcome::kAnswered : Outcome::kUnknown;
    // An opening without counters was counted as one packet.
    if (session.has_only_opened && flow.forward.packets > 1) --flow.forward.packets;
  } else {
    const bool is_turned = session.sender != SenderOf(flow);
    flow.forward = TakeGrowth(flow.forward, is_turned ? session.reverse : session.forward);
    flow.reverse = TakeGrowth(flow.reverse, is_turned ? session.forward : session.reverse);
    if (session.has_counted && !is_turned)
      flow.start = std::clamp(session.until, flow.start, flow.end);
  }
  flow.claims.is_later_share = session.has_counted && session.sender == SenderOf(flow);
  session.has_counted = true;
  session.was_answered = session.was_answered || flow.claims.verdict == Outcome::kAnswered;
  session.has_only_opened = row.part == Row::Part::kOpening;
  session.until = std::max(session.until, flow.end);
  sink(flow);
}

SessionTable::Session& SessionTable::Touch(uint64_t key) {
  return sessions_.Touch(key, {}, [this](const Session& /*quietest*/) { ++forgotten_; });
}

}  // namespace hostgraph
