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
  report.query_memory_waits = memory_waits_;
}

std::string_view Call::Parameter(std::string_view name) const {
  const auto given = std::ranges::find(parameters, name, &Parameters::List::value_type::first);
  return given == parameters.end() ? std::string_view() : given->second;
}

bool Call::AsksExport() const {
  const std::string_view format = Parameter("format");
  return !format.empty() && format != "json";
}

QueryLimits Call::Limits() const {
  return {.deadline = arrived + settings->http.query_timeout,
          .abandoned = [this] { return stopping || request.client_gone(); },
          .memory = memory,
          .may_keep_memory = !is_repeated};
}

Duration Call::TimeLimitInArchive() const {
  return AsksExport() ? std::chrono::days(1) : settings->http.query_timeout;
}

QueryLimits Call::StoreLimits() const {
  QueryLimits limits = Limits();
  if (AsksExport()) limits.deadline = SteadyClock::time_point::max();
  return limits;
}

}  // namespace hostgraph
