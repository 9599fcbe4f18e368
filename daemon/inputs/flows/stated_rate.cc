#include "daemon/inputs/flows/stated_rate.h"

#include <bit>
#include <cmath>
#include <cstdint>

namespace hostgraph {
namespace {

double Real(const Fields& fields, Field field) { return static_cast<double>(fields.Number(field)); }

std::optional<StatedRate> RateOfInterval(const Fields& fields, RateOrigin origin) {
  constexpr uint64_t kIncredible = 1U << 24;
  constexpr uint64_t kRarestUsual = 1U << 16;
  const uint64_t stated = fields.Number(Field::kSamplingRate);
  if (stated == 0) return std::nullopt;
  StatedRate rate{.one_in = static_cast<double>(stated)};
  const Frame bytes = fields.Bytes(Field::kSamplingRate);
  if (bytes.captured().size() != 4 || bytes.LittleU32(0) >= stated) return rate;

  // Reversed, 256 and its multiples are credible still, so the rest of the record decides.
  const bool is_ambiguous = origin != RateOrigin::kOptions && stated % kRarestUsual == 0;
  const bool suggests_router_os = origin == RateOrigin::kFlowOfRouterOs ||
                                  (fields.Has(Field::kSamplingAlgorithm) && stated > kRarestUsual);
  if (stated >= kIncredible || (is_ambiguous && suggests_router_os))
    return StatedRate{.one_in = static_cast<double>(bytes.LittleU32(0)),
                      .doubt = Doubt::kReversedRate};
  if (is_ambiguous) rate.doubt = Doubt::kMaybeReversedRate;
  return rate;
}

// The functions below return zero if the record lacks their form.

// So many packets, flows or microseconds are picked, and then so many are left out.
double RateOfSpacing(const Fields& fields, Field picked, Field left_out) {
  if (fields.Number(picked) == 0 || !fields.Has(left_out)) return 0;
  return 1 + (Real(fields, left_out) / Real(fields, picked));
}

double RateOfPopulation(const Fields& fields) {
  if (fields.Number(Field::kSampleSize) == 0) return 0;
  return Real(fields, Field::kPopulation) / Real(fields, Field::kSampleSize);
}

double RateOfProbability(const Fields& fields) {
  const uint64_t bits = fields.Number(Field::kProbability);
  const double probability =
      fields.Bytes(Field::kProbability).Has(8)
          ? std::bit_cast<double>(bits)
          : static_cast<double>(std::bit_cast<float>(static_cast<uint32_t>(bits)));
  if (!std::isnormal(probability)) return 0;
  // 0.01 has no exact binary form.
  const double rate = 1 / probability;
  return std::abs(rate - std::round(rate)) < rate * 1e-6 ? std::round(rate) : rate;
}

double RateOfHashRanges(const Fields& fields) {
  const auto width = [&](Field least, Field most) {
    if (!fields.Has(most) || fields.Number(most) < fields.Number(least)) return 0.0;
    return static_cast<double>(fields.Number(most) - fields.Number(least)) + 1;
  };
  double picked = 0;
  for (size_t i = 0; i < kMaxRepeats; ++i)
    picked += width(Repeat(Field::kPickedHashMin, i), Repeat(Field::kPickedHashMax, i));
  return picked > 0 ? width(Field::kHashMin, Field::kHashMax) / picked : 0;
}

// Without the space between picks, exporters put the rate itself into the interval.
double RateOfLoneInterval(const Fields& fields) {
  return Real(fields,
              fields.Has(Field::kPacketInterval) ? Field::kPacketInterval : Field::kFlowInterval);
}

}  // namespace

bool LooksLikeRouterOs(const Fields& fields) {
  return fields.Has(Field::kSamplingRate) && fields.Has(Field::kSamplingAlgorithm) &&
         fields.Has(Field::kTranslatedSrc);
}

std::optional<StatedRate> ReadStatedRate(const Fields& fields, RateOrigin origin) {
  using enum Field;
  constexpr uint64_t kPropertyMatch = 5;  // A filter: what passes it is complete.
  if (const auto interval = RateOfInterval(fields, origin)) return interval;
  for (const double rate :
       {Real(fields, kRandomInterval), RateOfPopulation(fields),
        RateOfSpacing(fields, kPacketInterval, kPacketSpace),
        RateOfSpacing(fields, kFlowInterval, kFlowSpace),
        RateOfSpacing(fields, kTimeInterval, kTimeSpace), RateOfProbability(fields),
        RateOfHashRanges(fields), RateOfLoneInterval(fields)}) {
    if (rate >= 1) return StatedRate{.one_in = rate};
  }
  const uint64_t algorithm = fields.Number(kSelectorAlgorithm);
  if (algorithm == kPropertyMatch) return StatedRate{.one_in = 1};
  if (algorithm != 0 || fields.Number(kProbability) != 0) return StatedRate{};
  return std::nullopt;
}

}  // namespace hostgraph
