#include "daemon/inputs/flows/vrf_ranks.h"

#include "core/structures/hash.h"

namespace hostgraph {

uint8_t VrfRanks::RankOf(uint64_t conversation, const Fields& fields) {
  // A flow may leave by another VRF than it came from, and its record on the way in may not know
  // which. So one field decides, and is compared only with the same field of other records.
  for (const Field field : {Field::kInputVrf, Field::kOutputVrf, Field::kRouteDistinguisher}) {
    if (const auto vrf = fields.Find(field))
      return RankAmong(conversation + static_cast<uint64_t>(field), Hasher::Scramble(*vrf));
  }
  return 0;
}

uint8_t VrfRanks::RankAmong(uint64_t list, uint64_t vrf) {
  auto& known = vrfs_.Touch(list, {});
  const uint32_t mark = LowHalf(vrf) | 1U;
  for (size_t rank = 0; rank < known.size(); ++rank) {
    if (known[rank] == 0) known[rank] = mark;
    if (known[rank] == mark) return static_cast<uint8_t>(rank);
  }
  return static_cast<uint8_t>(known.size() + (HighHalf(vrf) % (256 - known.size())));
}

}  // namespace hostgraph
