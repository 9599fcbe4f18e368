#include "daemon/extract/packet_labeller.h"

#include <bit>

#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

Sighting SightingOf(const Packet& packet) {
  return {.src = packet.src,
          .dst = packet.dst,
          .kind = std::bit_cast<SightingKind>(SightingKind::BitsOf(packet)),
          .traffic = packet.traffic,
          .last = packet.time};
}

}  // namespace

PacketLabeller::PacketLabeller(const Settings& settings, size_t memory_bytes, Sink sink)
    : resolution_(settings.resolution),
      lateness_(settings.lateness),
      max_waiting_(memory_bytes / 2 / sizeof(Waiting)),
      sink_(std::move(sink)),
      tracker_(
          {.memory_bytes = memory_bytes / 2, .services = settings.services, .seed = RandomSeed()}) {
}

void PacketLabeller::Add(size_t number, const FramedPacket& found, bool needs_label) {
  const Time time = found.packet.time;
  if (const Time limit = Floor(time - lateness_, resolution_); limit > open_from_) {
    JudgeBefore(limit);
    open_from_ = limit;
  }
  // Short of memory, the graph seals ticks early too.
  if (waiting_.size() >= max_waiting_) JudgeBefore(time + Duration(1));
  tracker_.SweepIfDue(open_from_, [&](ConnectionTable::IdVisitor visit) {
    for (const Waiting& one : waiting_) {
      if (one.details.connection != SightingDetails::kNoConnection) visit(one.details.connection);
    }
  });

  const SightingDetails details = Observe(found.packet);
  if (needs_label) waiting_.push_back({.number = number, .found = found, .details = details});
  if (found.undeliverable) Observe(*found.undeliverable);
}

SightingDetails PacketLabeller::Observe(const Packet& packet) {
  const Sighting sighting = SightingOf(packet);
  SightingDetails details{
      .first = packet.time, .sequence = packet.sequence, .claims = packet.claims};
  tracker_.Observe({.main = {&sighting, 1}, .details = {&details, 1}});
  return details;
}

void PacketLabeller::JudgeBefore(Time limit) {
  for (; !waiting_.empty() && waiting_.front().found.packet.time < limit; waiting_.pop_front()) {
    Waiting& next = waiting_.front();
    const Sighting sighting = SightingOf(next.found.packet);
    TickRecord record;
    tracker_.Judge({.main = {&sighting, 1}, .details = {&next.details, 1}}, {&record, 1});
    sink_(next.number, next.found, record.label);
  }
}

}  // namespace hostgraph
