#include "daemon/api/calls/tier_names.h"
#include "daemon/api/calls/tiers.h"
#include "daemon/api/routes/handlers.h"
#include "daemon/storage/archive/archive.h"
#include "daemon/storage/history/history.h"

namespace hostgraph {

HttpResponse ServeContact(const Call& call) {
  Parameters parameters(call.parameters);
  Scope everything;
  everything.tier = Tier::kHistory;
  everything.describes = ReadDescribe(parameters);
  const GraphRequest request = GraphRequest::Of(call, parameters, everything);
  const HostPair pair{.src = request.PathHost(0), .dst = request.PathHost(1)};
  const History* history = call.backend.history();
  if (history == nullptr) parameters.Reject(std::string(kNoHistory));
  if (const auto valid = parameters.Finish(); !valid)
    return HttpResponse::Error(400, valid.error());

  const auto [seen, coverage] = history->FindContact(pair);
  Answer answer(request.memory, everything.describes);
  answer.SetAll(With(
      {{"src", request.PathHostName(0)}, {"dst", request.PathHostName(1)}, {"seen", !seen.empty()}},
      Seen::In(seen)));
  answer.SetCoverage(coverage, /*exact=*/true);
  const TimeRange range =
      seen.empty() ? TimeRange()
                   : TimeRange{.from = seen.from, .to = Ceil(seen.to, call.settings->resolution)};
  return FinishDescribed(call, everything, std::move(answer), range);
}

HttpResponse ServeSensors(const Call& call) {
  Parameters parameters(call.parameters);
  if (call.backend.archive == nullptr) parameters.Reject(std::string(kNoArchive));
  if (const auto valid = parameters.Finish(); !valid)
    return HttpResponse::Error(400, valid.error());

  const ArchiveState state = ReadArchiveState(call);
  Answer answer(call.memory);
  answer.SetArray("items", state.sensors(), [](const auto& sensor) {
    return json::object{{"sensor", Printable(sensor.first)}, {"range", JsonOf(sensor.second)}};
  });
  answer.Set("total", state.sensors().size());
  return std::move(answer).Finish();
}

}  // namespace hostgraph
