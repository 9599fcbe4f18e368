#include "daemon/inputs/flows/running_totals.h"

#include <algorithm>

namespace hostgraph {
namespace {

Traffic TakeNew(Traffic total, Traffic& counted) {
  const Traffic fresh{.bytes = total.bytes - std::min(total.bytes, counted.bytes),
                      .packets = total.packets - std::min(total.packets, counted.packets)};
  counted += fresh;
  return fresh;
}

}  // namespace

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
  flow.forward = TakeNew(flow.forward, counted.forward);
  flow.reverse = TakeNew(flow.reverse, counted.reverse);
  counted.is_final = is_final;
}

RunningTotals::Counted& RunningTotals::Touch(uint64_t key, PacketBatch& batch) {
  if (const auto known = recent_.find(key); known != recent_.end()) return known->second;
  Counted counted;
  if (const auto old = older_.find(key); old != older_.end()) {
    counted = old->second;
    older_.erase(old);
  }
  if (recent_.size() >= generation_size_) {
    batch.flows[FlowEvent::kForgottenFlow] +=
        std::ranges::count_if(older_, [](const auto& entry) { return !entry.second.is_final; });
    older_ = std::exchange(recent_, {});
  }
  return recent_[key] = counted;
}

}  // namespace hostgraph
