#include "core/connections/tracker.h"

#include "core/structures/batches.h"

namespace hostgraph {
namespace {

using Evidence = Claims::Evidence;

Service ServiceOf(const SightingKind& kind, bool goes_to_server) {
  if (!kind.has_ports()) return Service(kind.protocol);
  return {kind.protocol, goes_to_server ? kind.dst_port : kind.src_port};
}

}  // namespace

ConnectionTracker::ConnectionTracker(const Options& options)
    : hasher_(options.seed),
      known_(options.services),
      listeners_(~options.seed),
      table_(options.memory_bytes) {}

// Each pass prefetches what the next one reads.
void ConnectionTracker::Observe(Sightings sightings) {
  for (size_t start = 0; start < sightings.size(); start += kPrefetchBatch) {
    const Sightings rest = sightings.From(start);
    const size_t count = std::min(kPrefetchBatch, rest.size());
    std::array<uint64_t, kPrefetchBatch> keys;
    for (size_t i = 0; i < count; ++i) {
      keys[i] = KeyOf(rest.main[i], rest.details[i]);
      table_.PrefetchSlot(keys[i]);
    }
    for (size_t i = 0; i < count; ++i) table_.PrefetchEntry(keys[i]);
    for (size_t i = 0; i < count; ++i) {
      if (keys[i] != 0) ObserveOne(rest.main[i], rest.details[i], keys[i]);
    }
  }
}

void ConnectionTracker::Refresh(Sightings sightings) {
  for (size_t i = 0; i < sightings.size(); ++i) {
    const SightingDetails& details = sightings.details[i];
    if (details.connection != SightingDetails::kNoConnection)
      table_[details.connection].Refresh(sightings.main[i], details.sender);
  }
}

size_t ConnectionTracker::Judge(Sightings sightings, std::span<TickRecord> records) {
  for (const SightingDetails& details : sightings.details) {
    if (details.connection != SightingDetails::kNoConnection) Prefetch(&table_[details.connection]);
  }
  size_t count = 0;
  for (size_t i = 0; i < sightings.size(); ++i) {
    if (sightings.main[i].kind.signal != Signal::kUnreachable)
      records[count++] = JudgeOne(sightings.main[i], sightings.details[i]);
  }
  return count;
}

uint64_t ConnectionTracker::KeyOf(const Sighting& sighting, SightingDetails& details) const {
  const SightingKind& kind = sighting.kind;
  if (kind.signal == Signal::kUnconnected || details.claims.evidence == Evidence::kVerdict)
    return 0;
  const uint64_t src = hasher_(sighting.src.high, sighting.src.low) + kind.src_port;
  const uint64_t dst = hasher_(sighting.dst.high, sighting.dst.low) + kind.dst_port;
  details.sender = src > dst ? 1 : 0;
  // Without ports, two hosts that are each said to call the other have a connection each.
  if (const auto named = kind.has_ports() ? std::nullopt : NamedServer(kind.signal, details)) {
    details.sender = named->first == details.sender ? 1 : 0;
  }
  const uint64_t key = hasher_(details.sender == 0 ? src : dst,
                               (details.sender == 0 ? dst : src) + (uint64_t{kind.protocol} << 16));
  return key | (uint64_t{1} << 63);
}

void ConnectionTracker::ObserveOne(const Sighting& sighting, SightingDetails& details,
                                   uint64_t key) {
  std::optional<uint32_t> id = table_.Find(key);
  const Signal signal = sighting.kind.signal;
  if (signal == Signal::kUnreachable && !id) return;
  if (signal != Signal::kUnreachable && id && table_[*id].IsFollowedBy(sighting, details)) {
    table_.Retire(*id);
    id.reset();
  }
  if (!id) {
    const auto [server, rule] = ChooseServer(sighting, details);
    id = table_.Add(key, Connection(sighting, details, server, rule));
  }
  Connection& connection = table_[*id];
  const bool had_accepted = connection.HasAcceptedHandshake();
  connection.Add(sighting, details);
  details.connection = *id;
  if (had_accepted || !connection.HasAcceptedHandshake()) return;
  const bool from_server = details.sender == connection.server();
  const Service service = ServiceOf(sighting.kind, !from_server);
  if (!known_.Contains(service))
    listeners_.Add(from_server ? sighting.src : sighting.dst, service.port());
}

std::pair<uint8_t, ServerRule> ConnectionTracker::ChooseServer(
    const Sighting& sighting, const SightingDetails& details) const {
  const SightingKind& kind = sighting.kind;
  const uint8_t sender = details.sender;
  const uint8_t receiver = sender ^ 1;
  if (const auto named = NamedServer(kind.signal, details)) return *named;
  const bool is_stream = kind.protocol == protocol::kTcp || kind.protocol == protocol::kSctp;
  if (!is_stream && IsGroupAddress(sighting.dst)) return {receiver, ServerRule::kGroupAddress};
  if (!kind.has_ports()) return {receiver, ServerRule::kFirstSender};
  const bool src_is_known = IsKnownService(sighting.src, kind.protocol, kind.src_port);
  if (src_is_known != IsKnownService(sighting.dst, kind.protocol, kind.dst_port)) {
    return {src_is_known ? sender : receiver, ServerRule::kKnownService};
  }
  if (!is_stream || kind.src_port == kind.dst_port) return {receiver, ServerRule::kFirstSender};
  return {kind.src_port < kind.dst_port ? sender : receiver, ServerRule::kLowerPort};
}

bool ConnectionTracker::IsKnownService(Address host, uint8_t protocol, uint16_t port) const {
  return known_.Contains(Service(protocol, port)) ||
         (protocol == protocol::kTcp && listeners_.Contains(host, port));
}

TickRecord ConnectionTracker::JudgeOne(const Sighting& sighting, const SightingDetails& details) {
  const Claims& claims = details.claims;
  bool goes_to_server = claims.sender == Claims::Sender::kClient;
  bool initiated = false;
  bool begins = false;
  Outcome outcome = Outcome::kUnknown;
  if (details.connection != SightingDetails::kNoConnection) {
    Connection& connection = table_[details.connection];
    connection.Refresh(sighting, details.sender);
    goes_to_server = details.sender != connection.server();
    initiated = connection.IsCaller(details.sender);
    begins = initiated && !claims.is_later_share && connection.TakeCount();
    // A sample cannot tell what else came, but a denial holds for all of its flow.
    if (claims.evidence != Evidence::kPartial || connection.WasDenied())
      outcome = connection.outcome();
  } else if (sighting.kind.signal != Signal::kUnconnected) {
    initiated = goes_to_server && sighting.kind.signal != Signal::kReset &&
                sighting.kind.signal != Signal::kEchoReply;
    begins = initiated && !claims.is_later_share;
    outcome = claims.verdict;
  }
  if (begins) ++counted_[outcome];
  return {.src = sighting.src,
          .dst = sighting.dst,
          .label = Label(ServiceOf(sighting.kind, goes_to_server), initiated, outcome),
          .traffic = Activity::Of(sighting.traffic, begins ? 1 : 0)};
}

}  // namespace hostgraph
