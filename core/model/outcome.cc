#include "core/model/outcome.h"

#include <algorithm>

#include "core/model/text.h"

namespace hostgraph {

Result<OutcomeSet> OutcomeSet::Parse(std::string_view text) {
  constexpr auto kNames = NamesOf(Outcome{});
  OutcomeSet outcomes{};
  for (const std::string_view part : Split(text, ',')) {
    const auto* named = std::ranges::find(kNames, Lowercase(Trim(part)));
    if (named == kNames.end())
      return Fail("{} is not answered, refused, unanswered or unknown", Quoted(Trim(part)));
    outcomes.bits_ |= BitOf(static_cast<Outcome>(named - kNames.begin()));
  }
  return outcomes;
}

}  // namespace hostgraph
