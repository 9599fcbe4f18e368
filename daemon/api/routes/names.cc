#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/model/source_report.h"
#include "core/names/name_table.h"
#include "daemon/api/calls/tier_names.h"
#include "daemon/api/calls/tiers.h"
#include "daemon/api/routes/handlers.h"
#include "daemon/storage/archive/archive.h"

namespace hostgraph {
namespace {

Scope ReadNameScope(const Call& call, Parameters& parameters) {
  std::optional<ArchiveState> archive;
  if (call.backend.archive != nullptr && call.AsksArchive()) archive = ReadArchiveState(call);
  std::optional<Time> clock = call.backend.clock();
  if (!clock && archive) clock = archive->clock();
  Scope scope = Scope::ReadWithoutLabels(parameters, call.settings->resolution, clock);
  // The history's names include those in memory.
  if (scope.is_auto && call.backend.history() != nullptr) scope.tier = Tier::kHistory;
  CheckStore(call.backend, scope, archive ? &*archive : nullptr, parameters);
  return scope;
}

Result<std::string> ParseSearchText(std::string_view text) {
  if (text.size() > kMaxNameTextBytes) return Fail("no name has over {} bytes", kMaxNameTextBytes);
  return std::string(Trim(text));
}

// Why the list of this host's names, or else of all, may lack some.
std::optional<std::string_view> ExplainEvictions(const Call& call, const Scope& scope,
                                                 std::optional<Address> host) {
  if (scope.tier >= Tier::kHistory || !call.backend.names.MayHaveLost(host, scope.filter.range))
    return std::nullopt;
  return call.backend.history() == nullptr
             ? "older names have made way for newer ones"
             : "older names have made way for newer ones; ask tier=history for the rest";
}

// `name` is a HeldName or a FoundName.
template <typename Name>
json::object WithSourceAndTimes(json::object fields, const Name& name, Duration resolution) {
  const auto tick = [&](std::optional<Time> time) {
    return time ? std::optional(Floor(*time, resolution)) : std::nullopt;
  };
  fields["source"] = NameOf(name.source);
  return With(std::move(fields),
              Seen{.first = tick(name.first_seen), .last = tick(name.last_seen)});
}

}  // namespace

HttpResponse ServeHostNames(const Call& call) {
  Parameters parameters(call.parameters);
  const Scope scope = ReadNameScope(call, parameters);
  const Address host = GraphRequest::Of(call, parameters, scope).PathHost(0);
  if (const auto valid = parameters.Finish(); !valid)
    return HttpResponse::Error(400, valid.error());

  Listing<HeldName> listing(scope.page, call.memory);
  for (const HeldName& name : TierNames(call, scope).directory().NamesOf(host, scope.filter.range))
    listing.Append(name);
  Answer answer(call.memory, scope.describes);
  answer.SetListing(listing, [&](const HeldName& name) {
    return WithSourceAndTimes({{"name", name.name}}, name, scope.resolution);
  });
  answer.SetCompleteness(ExplainEvictions(call, scope, host));
  return FinishDescribed(call, scope, std::move(answer), scope.filter.range);
}

HttpResponse ServeNameSearch(const Call& call) {
  Parameters parameters(call.parameters);
  const Scope scope = ReadNameScope(call, parameters);
  const NameSearch search{.text = parameters.Optional("q", ParseSearchText).value_or(""),
                          .is_exact = parameters.Optional("exact", ParseBool).value_or(false),
                          .range = scope.filter.range,
                          .page = scope.page};
  if (search.is_exact && search.text.empty()) parameters.Reject("exact: it needs a name in q");
  if (const auto valid = parameters.Finish(); !valid)
    return HttpResponse::Error(400, valid.error());

  const QueryLimits limits = call.Limits();
  Budget budget(limits.memory, limits.MakeInterruption());
  Answer answer(limits.memory, scope.describes);
  answer.SetListing(
      TierNames(call, scope).directory().Search(search, budget), [&](const FoundName& found) {
        return WithSourceAndTimes({{"host", found.host.ToString()}, {"name", found.name()}}, found,
                                  scope.resolution);
      });
  const std::optional<Shortfall> shortfall = budget.shortfall();
  call.counters.CountShortfall(shortfall);
  answer.SetCompleteness(shortfall ? Explain(*shortfall)
                                   : ExplainEvictions(call, scope, std::nullopt));
  return FinishDescribed(call, scope, std::move(answer), scope.filter.range);
}

}  // namespace hostgraph
