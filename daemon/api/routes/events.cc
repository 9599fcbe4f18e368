#include "daemon/events/events.h"

#include "daemon/api/calls/tier_names.h"
#include "daemon/api/routes/handlers.h"
#include "daemon/events/event_json.h"

namespace hostgraph {

HttpResponse ServeEvents(const Call& call) {
  const Events& events = call.backend.events;
  Parameters parameters(call.parameters);
  constexpr auto kOrders = std::to_array<std::string_view>({"oldest", "newest"});
  const auto any_id = [](std::string_view text) { return ParseCount(text, 0, UINT64_MAX); };
  const auto any_text = [](std::string_view text) { return Result<std::string>(text); };
  EventLog::Selection selection{.after = parameters.Optional("after", any_id).value_or(0),
                                .watch = parameters.Optional("watch", any_text),
                                .newest_first = parameters.Choice("order", kOrders) == 1,
                                .host = parameters.Optional("host", host_names::Parse)};
  std::vector<std::string_view> kind_names;
  for (const EventKind* kind : events.kinds()) kind_names.push_back(kind->name);
  if (const auto kind = parameters.Choice("kind", kind_names))
    selection.kind = events.kinds()[*kind];
  const Page page = ReadPage(parameters);
  Scope scope;
  scope.tier = call.backend.history() == nullptr ? Tier::kWindow : Tier::kHistory;
  scope.describes = ReadDescribe(parameters);
  if (const auto valid = parameters.Finish(); !valid)
    return HttpResponse::Error(400, valid.error());

  const auto [listed, total, complete] = events.log().List(selection, page, call.memory);
  Answer answer(call.memory, scope.describes);
  answer.SetArray("items", listed, EventJson);
  answer.Set("total", total);
  answer.SetArray("watches", call.settings->watches,
                  [](const Watch& watch) { return json::value(watch.name); });

  answer.SetCompleteness(complete ? std::nullopt
                                  : std::optional("older events have made way for newer ones"));
  if (MentionedHosts* mentioned = answer.mentioned_hosts()) {
    for (const Event& event : listed) {
      const Time tick_end = event.time + call.settings->resolution - Duration(1);
      for (const Address host : event.hosts) mentioned->Add(host.ToString(), tick_end);
    }
  }
  return FinishDescribed(call, scope, std::move(answer), TimeRange());
}

}  // namespace hostgraph
