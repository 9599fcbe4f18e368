#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "core/model/result.h"

namespace hostgraph {

// What became of a connection, and so of its traffic in both directions. The numbers are stored.
enum class Outcome : uint8_t { kUnknown, kAnswered, kRefused, kUnanswered };

constexpr auto NamesOf(Outcome /*tag*/) {
  return std::to_array<std::string_view>({"unknown", "answered", "refused", "unanswered"});
}

class OutcomeSet {
 public:
  constexpr OutcomeSet(std::initializer_list<Outcome> outcomes) {
    for (const Outcome outcome : outcomes) bits_ |= BitOf(outcome);
  }

  // "refused,unanswered".
  static Result<OutcomeSet> Parse(std::string_view text);

  constexpr bool Contains(Outcome outcome) const { return (bits_ & BitOf(outcome)) != 0; }

  constexpr OutcomeSet Intersect(OutcomeSet other) const {
    other.bits_ &= bits_;
    return other;
  }

  friend bool operator==(const OutcomeSet&, const OutcomeSet&) = default;

 private:
  static constexpr uint8_t BitOf(Outcome outcome) {
    return static_cast<uint8_t>(1U << static_cast<int>(outcome));
  }

  uint8_t bits_ = 0;
};

inline constexpr OutcomeSet kAllOutcomes{Outcome::kUnknown, Outcome::kAnswered, Outcome::kRefused,
                                         Outcome::kUnanswered};
// Those by which a host may have been reached.
inline constexpr OutcomeSet kConnectedOutcomes{Outcome::kUnknown, Outcome::kAnswered};

}  // namespace hostgraph
