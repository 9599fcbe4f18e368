#include "daemon/inputs/copies/flow_copies.h"

#include <algorithm>
#include <utility>

#include "core/model/growth.h"

namespace hostgraph {
namespace {

constexpr Duration kSilence = std::chrono::minutes(2);
constexpr uint64_t kMostHeaderBytes = 128;

Time EndOf(const Packet& report) {
  return report.time + std::chrono::seconds(report.claims.seconds_left);
}

// Without the client's port, only their times tell two connections apart.
Duration SlackFor(const Packet& report) {
  const bool names_connection = (report.src_port != 0 && report.dst_port != 0) ||
                                (report.protocol != 0 && !protocol::HasPorts(report.protocol));
  return names_connection ? FlowCopies::kSlack : Duration::zero();
}

bool SaysRefused(const Packet& report) {
  return report.signal == Signal::kDenied || report.claims.verdict == Outcome::kRefused;
}

}  // namespace

FlowCopies::Finding FlowCopies::Add(Packet& report) {
  // An exporter that leaves out the ports gives nothing to tell two connections apart by.
  const bool lacks_ports = protocol::HasPorts(report.protocol) && !report.has_ports();
  if (lacks_ports && report.claims.evidence == Claims::Evidence::kFlow) return Finding::kNew;
  // After a silence it is another connection, which owes nothing to the last.
  const auto is_long_over = [&](const Observer& known) {
    return !known.goes_on && report.time - report.lasted > known.until + kSilence;
  };
  if (!report.claims.is_later_share && std::ranges::all_of(observers_, is_long_over)) *this = {};

  const bool is_alone = !report.claims.is_later_share && !IsSeenByOthers(report);
  Observer& observer = Enrol(report.claims.observer);
  if (is_alone) observer.total = counted_;
  observer.total += report.traffic;
  observer.until = std::max(observer.until, EndOf(report));
  observer.goes_on = report.claims.has_later_shares;
  from_ = std::min(from_, report.time - report.lasted);

  // Packets decide, because observers differ in the headers that they count as bytes.
  const Traffic fresh = Excess(observer.total, counted_);
  const bool is_shared = observers_[1].id != 0 && !is_alone;
  // Unless they are not counted, which shows in far more bytes than headers can explain.
  const bool has_news = fresh.packets > 0 || fresh.bytes / kMostHeaderBytes > counted_.packets + 10;
  if (!has_news && is_shared) {
    if (!SaysRefused(report) || std::exchange(is_refused_, true)) return Finding::kCopy;
    ReduceToRefusal(report);
    return Finding::kRefusal;
  }
  // Another's report has begun the connection.
  if (fresh.packets < report.traffic.packets) report.claims.is_later_share = true;
  report.traffic = fresh;
  counted_ += fresh;
  counted_at_ = report.time;
  evidence_ = report.claims.evidence;
  is_refused_ = SaysRefused(report) || (is_refused_ && is_shared);
  return Finding::kNew;
}

// A newcomer replaces the one that is furthest behind. If that returns, it is only further behind.
FlowCopies::Observer& FlowCopies::Enrol(uint16_t id) {
  auto* slot = std::ranges::find_if(
      observers_, [&](const Observer& known) { return known.id == id || known.id == 0; });
  if (slot == observers_.end()) {
    slot = std::ranges::min_element(observers_, {},
                                    [](const Observer& known) { return known.total.packets; });
  }
  if (slot->id != id) *slot = {.id = id};
  return *slot;
}

bool FlowCopies::IsSeenByOthers(const Packet& report) const {
  const Duration slack = SlackFor(report);
  if (EndOf(report) + slack < from_) return false;
  return std::ranges::any_of(observers_, [&](const Observer& other) {
    return other.id != 0 && other.id != report.claims.observer &&
           (other.goes_on || report.time - report.lasted <= other.until + slack);
  });
}

// The tracker can add a refusal to a flow whose tick is still open. Otherwise it takes an attempt
// of its own, which is one packet without bytes.
void FlowCopies::ReduceToRefusal(Packet& copy) const {
  const bool joins_flow = evidence_ != Claims::Evidence::kVerdict &&
                          copy.claims.evidence != Claims::Evidence::kVerdict &&
                          (copy.time - counted_at_ <= std::chrono::seconds(1) ||
                           std::ranges::any_of(observers_, [&](const Observer& other) {
                             return other.goes_on && other.id != copy.claims.observer;
                           }));
  copy.lasted = {};
  if (joins_flow) {
    copy.time = std::max(copy.time, counted_at_);
    copy.signal = Signal::kUnreachable;
    copy.traffic = {};
  } else {
    copy.claims.is_later_share = true;
    copy.traffic = {.bytes = 0, .packets = 1};
  }
}

}  // namespace hostgraph
