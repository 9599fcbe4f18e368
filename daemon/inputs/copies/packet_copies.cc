#include "daemon/inputs/copies/packet_copies.h"

#include <algorithm>

namespace hostgraph {

bool PacketCopies::Add(Time time, uint16_t source, Fingerprint print) {
  if (std::chrono::abs(time - counted_at_) >= kBetweenPlaces) places_ = {};
  const uint32_t counted = std::ranges::max(places_, {}, &Place::seen).seen;
  const uint32_t id = (uint32_t{source} << 16) | print.place;
  auto* place = std::ranges::find_if(
      places_, [&](const Place& known) { return known.seen == 0 || known.id == id; });
  if (place == places_.end()) return true;
  const Duration echo = print.has_id ? kAtOnePlace : kAtOnePlaceWithoutId;
  if (place->seen > 0 && std::chrono::abs(time - place->last) < echo) return true;
  *place = {.id = id, .seen = place->seen + 1, .last = time};
  if (place->seen <= counted) return true;
  counted_at_ = time;
  return false;
}

}  // namespace hostgraph
