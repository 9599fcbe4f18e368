#include "daemon/inputs/flows/running_totals.h"

#include "core/model/growth.h"

namespace hostgraph {

void RunningTotals::AddDelta(uint64_t key, Flow& flow, PacketBatch& batch) {
  Counted& counted = Touch(key, batch);
  // The final total overtook this record, and had it all.
  if (counted.is_final) flow.forward = flow.reverse = {};
  counted.forward += flow.forward;
  counted.reverse += flow.reverse;
}

void RunningTotals::TakeNewOfTotal(uint64_t key, bool is_final, Flow& flow, PacketBatch& batch) {
  Counted& counted = Touch(key, batch);
  // A total that has shrunk is of a new flow with the same key.
  if (!is_final && flow.forward.bytes < counted.forward.bytes) counted = {};
  flow.forward = TakeGrowth(flow.forward, counted.forward);
  flow.reverse = TakeGrowth(flow.reverse, counted.reverse);
  counted.is_final = is_final;
}

RunningTotals::Counted& RunningTotals::Touch(uint64_t key, PacketBatch& batch) {
  return counted_.Touch(key, {}, [&](const Counted& quietest) {
    if (!quietest.is_final) ++batch.flows[FlowEvent::kForgottenFlow];
  });
}

}  // namespace hostgraph
