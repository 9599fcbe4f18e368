#include "daemon/inputs/flows/second_counters.h"

#include <cmath>
#include <utility>

#include "core/model/service.h"

namespace hostgraph {
namespace {

Traffic FirstOf(const Fields& fields) { return fields.Counters(Field::kBytes, Field::kPackets); }

Traffic SecondOf(const Fields& fields) {
  return fields.Counters(Field::kPostBytes, Field::kPostPackets);
}

// A device may drop some packets, and change the size of the rest a little.
bool AreAlike(Traffic first, Traffic second, bool is_ipfix) {
  if (first.bytes == second.bytes) return true;
  if (second.packets == 0 || second.packets > first.packets) return false;
  const auto mean_size = [](Traffic traffic) {
    return static_cast<double>(traffic.bytes) / static_cast<double>(traffic.packets);
  };
  return std::abs(mean_size(first) - mean_size(second)) <= mean_size(first) / (is_ipfix ? 4 : 50);
}

// A ping and a time query are as large as their replies.
bool IsSymmetric(const Fields& fields) {
  constexpr uint64_t kNtp = 123;
  return protocol::IsIcmp(static_cast<uint8_t>(fields.Number(Field::kProtocol))) ||
         fields.Number(Field::kDstPort) == kNtp;
}

}  // namespace

void SecondCounters::Observe(const Fields& fields, bool is_ipfix) {
  constexpr uint32_t kMostRemembered = 4096;
  const Traffic first = FirstOf(fields);
  const Traffic second = SecondOf(fields);
  if (first.bytes == 0 || second.bytes == 0) return;
  if (!AreAlike(first, second, is_ipfix)) {
    ++unlike_;
  } else if (!IsSymmetric(fields)) {
    ++alike_;
  }
  if (alike_ + unlike_ < kMostRemembered) return;
  alike_ /= 2;
  unlike_ /= 2;
}

bool SecondCounters::AddTo(Flow& flow, const Fields& fields, bool is_ipfix) {
  // Replies are seldom alike by chance, and repeats hardly ever differ.
  const bool are_replies = unlike_ > 0 && 4 * unlike_ >= alike_;
  const Traffic second = SecondOf(fields);
  if (second.bytes == 0 || fields.Has(Field::kReverseBytes)) return true;
  // A router that counts on the way out may leave the first counters zero.
  if (flow.forward == Traffic{} && (!are_replies || fields.IsEgress())) {
    flow.forward = second;
    return fields.IsEgress() || alike_ > 0;
  }
  if (!are_replies) {
    has_left_out_ = true;
    return AreAlike(flow.forward, second, is_ipfix);
  }
  flow.reverse = second;
  return !std::exchange(has_left_out_, false);
}

}  // namespace hostgraph
