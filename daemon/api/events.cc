#include "daemon/api/events.h"

#include "daemon/api/question.h"

namespace hostgraph {
namespace {

json::object EventJson(const Event& event) {
  json::object fields{
      {"id", event.id}, {"kind", NameOf(event.origin->kind)}, {"time", JsonOf(event.time)}};
  json::object hosts;
  for (size_t i = 0; i < event.hosts.size(); ++i) {
    hosts[event.origin->roles[i]] = event.hosts[i].ToString();
  }
  if (event.origin->kind == EventKind::kFirstContact) {
    fields.insert(hosts.begin(), hosts.end());
    return fields;
  }
  fields["watch"] = event.origin->watch;
  fields["hosts"] = std::move(hosts);
  fields["times"] = JsonOf(event.times);
  return fields;
}

}  // namespace

HttpResponse EventsResponse(Parameters parameters, const Alerts& alerts,
                            std::pmr::memory_resource* memory) {
  constexpr auto kOrders = std::to_array<std::string_view>({"oldest", "newest"});
  const auto any_id = [](std::string_view text) { return ParseCount(text, 0, UINT64_MAX); };
  const auto any_text = [](std::string_view text) { return Result<std::string>(text); };
  EventLog::Selection selection{.after = parameters.Optional("after", any_id).value_or(0),
                                .watch = parameters.Optional("watch", any_text),
                                .newest_first = parameters.Choice("order", kOrders) == 1,
                                .host = parameters.Optional("host", host_names::Parse)};
  if (const auto kind = parameters.Choice("kind", NamesOf(EventKind{}))) {
    selection.kind = static_cast<EventKind>(*kind);
  }
  const Page page = ReadPage(parameters);
  if (const auto valid = parameters.Finish(); !valid)
    return HttpResponse::Error(400, valid.error());

  const auto [events, complete] = alerts.List(selection, page, memory);
  Answer answer(memory);
  answer.SetListing(events, EventJson);
  answer.Set("complete", complete);
  if (!complete) answer.Set("incomplete_because", "older events have made way for newer ones");
  return std::move(answer).Finish();
}

}  // namespace hostgraph
