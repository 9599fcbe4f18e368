#include "daemon/inputs/flows/vrf_ranks.h"

#include "core/structures/hash.h"

namespace hostgraph {

std::optional<uint64_t> VrfOf(const Fields& fields) {
  static const Hasher hasher(0);
  const auto in = fields.Find(Field::kInputVrf);
  const auto out = fields.Find(Field::kOutputVrf);
  // The templates for the way in and the way out may each have only their own.
  if (in || out) return hasher(in.value_or(out.value_or(0)), out.value_or(in.value_or(0)));
  if (const auto route = fields.Find(Field::kRouteDistinguisher)) return hasher(*route, *route);
  return std::nullopt;
}

uint8_t VrfRanks::RankOf(uint64_t conversation, uint64_t vrf) {
  auto& known = vrfs_.Touch(conversation, {});
  const uint32_t mark = LowHalf(vrf) | 1U;
  for (size_t rank = 0; rank < known.size(); ++rank) {
    if (known[rank] == 0) known[rank] = mark;
    if (known[rank] == mark) return static_cast<uint8_t>(rank);
  }
  return static_cast<uint8_t>(known.size() + (HighHalf(vrf) % (256 - known.size())));
}

}  // namespace hostgraph
