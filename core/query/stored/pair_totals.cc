#include "core/query/stored/pair_totals.h"

#include <algorithm>

namespace hostgraph {

void ForEachConversationOf(PairOfIds hosts, std::span<const LabelSum> sums,
                           std::span<const LabelSum> baseline, const LabelFilter& labels,
                           ConversationVisitor visit) {
  const bool takes_all = labels.MatchesAll();
  const auto next_service = [](std::span<const LabelSum> rest) {
    return rest.empty() ? Service::kIndexLimit : rest.front().label.service().index();
  };
  while (!sums.empty() || !baseline.empty()) {
    const uint32_t service = std::min(next_service(sums), next_service(baseline));
    PerDirection<Conversation> by_call{.out = {.client = hosts.low, .server = hosts.high},
                                       .in = {.client = hosts.high, .server = hosts.low}};
    const auto take_service = [&](std::span<const LabelSum>& rest, bool is_baseline) {
      for (; next_service(rest) == service; rest = rest.subspan(1)) {
        const auto& [label, direction, traffic, span] = rest.front();
        if (!takes_all && !labels.Matches(label)) continue;
        const bool is_reply = !label.initiated() && hosts.low != hosts.high;
        by_call[is_reply ? Opposite(direction) : direction].Add(label, traffic, span, is_baseline);
      }
    };
    take_service(sums, /*is_baseline=*/false);
    take_service(baseline, /*is_baseline=*/true);
    if (!by_call.out.span.empty()) visit(by_call.out);
    if (!by_call.in.span.empty()) visit(by_call.in);
  }
}

}  // namespace hostgraph
