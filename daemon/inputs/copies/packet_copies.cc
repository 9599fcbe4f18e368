#include "daemon/inputs/copies/packet_copies.h"

#include <algorithm>

namespace hostgraph {

PacketCopies::Finding PacketCopies::Add(Time time, uint16_t source, Fingerprint print,
                                        uint32_t most_echoes) {
  if (std::chrono::abs(time - counted_at_) >= kBetweenPlaces) places_ = {};
  const uint32_t counted = std::ranges::max(places_, {}, &Place::seen).seen;
  const uint32_t id = (uint32_t{source} << 16) | print.place;
  auto* place = std::ranges::find_if(
      places_, [&](const Place& known) { return known.seen == 0 || known.id == id; });
  const bool is_resent = !print.has_id && source == counted_by_ &&
                         std::chrono::abs(time - counted_at_) >= kInOneSourceWithoutId;
  if (place == places_.end()) {
    if (!is_resent) return {.is_copy = true};
    place = &places_.back();
    *place = {};
  }
  const Duration echo = print.has_id ? kAtOnePlace : kAtOnePlaceWithoutId;
  if (place->seen > 0 && place->echoes < most_echoes && std::chrono::abs(time - place->last) < echo)
    return {.is_copy = true, .echoes = ++place->echoes};
  *place = {.id = id, .seen = (is_resent ? counted : place->seen) + 1, .last = time};
  if (place->seen <= counted) return {.is_copy = true};
  counted_at_ = time;
  counted_by_ = source;
  return {};
}

}  // namespace hostgraph
