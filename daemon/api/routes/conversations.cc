#include "core/query/conversations.h"

#include <array>

#include "core/query/services.h"
#include "daemon/api/routes/handlers.h"
#include "daemon/api/routes/rows.h"

namespace hostgraph {
namespace {

ConversationSelection ReadConversationSelection(const GraphRequest& request) {
  return {.clients = request.ReadHosts("client"),
          .servers = request.ReadHosts("server"),
          .either_end = request.ReadHosts("host"),
          .needs_call = request.parameters.Optional("called", ParseBool).value_or(false)};
}

Confinement ConfinementOf(const ConversationSelection& selection) {
  return {.edges = {.src = selection.clients, .dst = selection.servers}};
}

ConversationSort ReadConversationSort(const GraphRequest& request) {
  constexpr auto kSorts = std::to_array<std::string_view>(
      {"bytes", "sent", "received", "connections", "first_seen", "last_seen"});
  return static_cast<ConversationSort>(request.parameters.Choice("sort", kSorts).value_or(0));
}

json::object ConversationJson(const GraphView& view, const Conversation& row) {
  json::object connections;
  for (const Outcome outcome :
       {Outcome::kAnswered, Outcome::kRefused, Outcome::kUnanswered, Outcome::kUnknown}) {
    const auto number = static_cast<size_t>(outcome);
    connections[NamesOf(outcome).at(number)] = row.connections.at(number);
  }
  json::object fields{{"client", JsonOf(view, row.client)}, {"server", JsonOf(view, row.server)}};
  for (const auto& field : JsonOf(row.service)) fields[field.key()] = field.value();
  fields["sent"] = With({}, row.sent);
  fields["received"] = With({}, row.received);
  fields["connections"] = std::move(connections);
  return With(std::move(fields), Seen::In(row.span));
}

TimeRange ReadBaseline(const GraphRequest& request) {
  Parameters& parameters = request.parameters;
  TimeRange baseline = ReadRange(parameters, "baseline_from", "baseline_to",
                                 request.scope.resolution, request.scope.clock);
  if (parameters.Has("baseline_to")) return baseline;
  // Without an end of its own, it runs up to the range.
  baseline.to = request.scope.filter.range.from;
  if (!parameters.Has("from")) {
    parameters.Reject("give from, to compare with the time before it, or baseline_to");
  } else if (baseline.from > baseline.to) {
    parameters.Reject("baseline_from is later than from; give baseline_to as well");
  }
  return baseline;
}

}  // namespace

Question AskConversations(const GraphRequest& request) {
  const ConversationSelection selection = ReadConversationSelection(request);
  const ConversationSort sort = ReadConversationSort(request);
  const auto exact = [=](GraphView& view, const Scope& scope, Answer& answer) {
    answer.SetListing(ListConversations(view, scope.filter, selection, sort, scope.page),
                      [&](const Conversation& row) { return ConversationJson(view, row); });
  };
  return {.exact = exact, .confinement = ConfinementOf(selection)};
}

Question AskServices(const GraphRequest& request) {
  const ConversationSelection selection = ReadConversationSelection(request);
  const auto exact = [=](GraphView& view, const Scope& scope, Answer& answer) {
    answer.SetListing(ListServices(view, scope.filter, selection, scope.page), ServiceUseJson);
  };
  return {.exact = exact, .confinement = ConfinementOf(selection)};
}

Question AskChanges(const GraphRequest& request) {
  static constexpr auto kChanges = std::to_array<std::string_view>({"new", "gone"});
  const ConversationSelection selection = ReadConversationSelection(request);
  const ConversationSort sort = ReadConversationSort(request);
  const std::optional<size_t> only = request.parameters.Choice("change", kChanges);
  const ChangeQuestion question{.baseline = ReadBaseline(request),
                                .wants_new = only.value_or(0) == 0,
                                .wants_gone = only.value_or(1) == 1};
  const auto exact = [=](GraphView& view, const Scope& scope, Answer& answer) {
    answer.SetListing(ListChanges(view, scope.filter, selection, question, sort, scope.page),
                      [&](const Conversation& row) {
                        json::object fields = ConversationJson(view, row);
                        fields["change"] = kChanges.at(row.is_in_range ? 0 : 1);
                        return fields;
                      });
  };
  return {.exact = exact, .confinement = ConfinementOf(selection), .baseline = question.baseline};
}

}  // namespace hostgraph
