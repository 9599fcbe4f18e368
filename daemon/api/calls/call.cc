#include "daemon/api/calls/call.h"

#include <algorithm>

namespace hostgraph {

void CallCounters::CountShortfall(std::optional<Shortfall> shortfall) {
  std::string_view reason;
  if (shortfall == Shortfall::kAbandoned) reason = "client_gone";
  if (shortfall == Shortfall::kTimeLimit) reason = "time_limit";
  if (shortfall == Shortfall::kYielded) reason = "live_traffic";
  if (!reason.empty()) cut_short_.With([&](auto& counts) { ++counts[reason]; });
}

void CallCounters::AddTo(Report& report) const {
  report.http_refusals["overloaded"] = overloads_;
  report.queries_cut_short = cut_short_.Get();
}

bool Call::AsksArchive() const {
  return std::ranges::count(parameters, Parameters::List::value_type("tier", "archive")) > 0;
}

QueryLimits Call::Limits() const {
  return {.deadline = arrived + settings->http.query_timeout,
          .abandoned = [this] { return stopping || request.client_gone(); },
          .memory = &backend.query_memory};
}

}  // namespace hostgraph
