// The part of Api that puts a question to the tier that it names.
#include <fmt/format.h>

#include "core/query/fetching_view.h"
#include "core/query/window_view.h"
#include "daemon/analytics/analyst.h"
#include "daemon/api/api.h"
#include "daemon/api/question.h"
#include "daemon/archive/archive_view.h"
#include "daemon/history/history.h"

namespace hostgraph {
namespace {

constexpr std::string_view kNoHistory = "there is no history; set history.dir";
constexpr std::string_view kNoArchive = "there is no archive; set archive.url";

void CheckTier(const Scope& scope, const Question& question, Parameters& parameters) {
  if (scope.tier != Tier::kSummary) return;
  if (!question.estimated) {
    parameters.Reject("tier: summary serves only one host, one edge, subgraph and reach");
  } else if (!scope.filter.labels.MatchesAll()) {
    parameters.Reject("tier: summary cannot filter by service or initiated");
  }
}

void CheckSensors(const Scope& scope, const ArchiveState& archive, Parameters& parameters) {
  std::vector<std::string_view> known;
  for (const auto& [name, range] : archive.sensors()) known.push_back(name);
  for (const std::string& sensor : scope.sensors) {
    if (archive.sensors().contains(sensor)) continue;
    const std::string hint =
        known.empty() ? ""
                      : fmt::format("; did you mean {}?", Quoted(NearestSpelling(sensor, known)));
    parameters.Reject(fmt::format("sensor: {} has sent nothing{}", Quoted(sensor), hint));
  }
}

HttpResponse Conclude(Answer&& answer, Coverage coverage, const Budget& budget, bool exact,
                      std::string_view other_tier) {
  if (budget.shortfall()) coverage.shortfall = budget.shortfall();
  answer.SetCoverage(coverage, exact, other_tier);
  return std::move(answer).Finish();
}

HttpResponse RunExact(const Question& question, const Scope& scope, GraphView& view,
                      std::string_view other_tier) {
  Answer answer(view.memory());
  question.exact(view, scope, answer);
  return Conclude(std::move(answer), view.Cover(scope.filter.range), view.budget(), /*exact=*/true,
                  other_tier);
}

HttpResponse RunInMemory(const Question& question, const Scope& scope, const Graph& graph,
                         Budget& budget, std::string_view other_tier) {
  if (scope.tier == Tier::kWindow) {
    WindowView view(graph.window, budget);
    return RunExact(question, scope, view, other_tier.empty() ? "summary" : other_tier);
  }
  Answer answer(budget.memory());
  question.estimated(Estimates(graph.summaries, scope.filter.range, budget), answer);
  return Conclude(std::move(answer), graph.summaries.Cover(scope.filter.range), budget,
                  /*exact=*/false, other_tier);
}

}  // namespace

bool Api::Call::AsksArchive() const {
  return std::ranges::count(target.parameters, Parameters::List::value_type("tier", "archive")) > 0;
}

// The exact tier that may have what `tier` has let go.
std::string_view Api::TierBeyond(Tier tier) const {
  if (tier < Tier::kHistory && surroundings_.history() != nullptr) return "history";
  return tier < Tier::kArchive && archive_ ? "archive" : "";
}

Result<std::pair<Scope, Question>> Api::Understand(const Call& call, const ArchiveState* archive) {
  Duration resolution = call.settings->resolution;
  std::optional<Time> clock = surroundings_.clock();
  if (archive != nullptr) {
    if (!clock) clock = archive->clock();
    Parameters first_look(call.target.parameters);
    const Scope asked = Scope::Read(first_look, std::chrono::milliseconds(1), clock);
    resolution = archive->ResolutionOf(asked.filter.range, asked.sensors).value_or(resolution);
  }
  Parameters parameters(call.target.parameters);
  Scope scope = Scope::Read(parameters, resolution, clock);
  Question question = Routes()[call.match.index].ask({.path_values = call.match.values,
                                                      .parameters = parameters,
                                                      .body = call.request.body,
                                                      .scope = scope,
                                                      .settings = *call.settings,
                                                      .memory = &query_memory_});
  if (scope.tier == Tier::kHistory && surroundings_.history() == nullptr)
    parameters.Reject(fmt::format("tier: {}", kNoHistory));
  if (scope.tier == Tier::kArchive && !archive_)
    parameters.Reject(fmt::format("tier: {}", kNoArchive));
  if (archive != nullptr) CheckSensors(scope, *archive, parameters);
  CheckTier(scope, question, parameters);
  return parameters.Finish().map([&] { return std::pair(std::move(scope), std::move(question)); });
}

// Handing a lookup to another thread and back takes longer than answering it. Whatever goes wrong
// here is left to AnswerGraph.
std::optional<HttpResponse> Api::AnswerAtOnce(const Call& call) try {
  const auto understood = Understand(call);
  if (!understood || understood->first.tier != Tier::kWindow) return std::nullopt;
  HttpResponse response;
  const bool finished = store_.Glance(&query_memory_, [&](const Graph& graph, Budget& budget) {
    response = RunInMemory(understood->second, understood->first, graph, budget,
                           TierBeyond(Tier::kWindow));
  });
  return finished ? std::optional(std::move(response)) : std::nullopt;
} catch (const std::exception&) {
  return std::nullopt;
}

HttpResponse Api::AnswerGraph(const Call& call) {
  if (archive_ && call.AsksArchive()) return AnswerFromArchive(call);
  const auto understood = Understand(call);
  if (!understood) return HttpResponse::Error(400, understood.error());
  const Scope& scope = understood->first;
  const Question& question = understood->second;
  const QueryLimits limits = LimitsFor(call);
  if (scope.tier == Tier::kHistory) {
    const auto records = surroundings_.history()->Records();
    return AnswerFromOutside(question, scope, limits, [&](Budget& budget) {
      return std::make_unique<FetchingView>(*records, budget);
    });
  }
  if (question.analytic) return AnswerAnalytics(question, scope, limits, std::nullopt);

  const std::string_view other_tier = TierBeyond(scope.tier);
  HttpResponse response;
  CountShortfall(store_.Read(limits, [&](const Graph& graph, Budget& budget) {
    response = {};  // Frees the memory of an attempt that had to start over.
    response = RunInMemory(question, scope, graph, budget, other_tier);
  }));
  return response;
}

// The state comes first: what the question means depends on the archive's names, ticks and sensors.
HttpResponse Api::AnswerFromArchive(const Call& call) {
  const ArchiveState state = ReadArchiveState(call);
  const auto understood = Understand(call, &state);
  if (!understood) return HttpResponse::Error(400, understood.error());
  const ArchiveView::Options options{.sensors = understood->first.sensors,
                                     .confinement = understood->second.confinement,
                                     .time_limit = call.settings->http.query_timeout};
  return AnswerFromOutside(
      understood->second, understood->first, LimitsFor(call), [&](Budget& budget) {
        return std::make_unique<ArchiveView>(archive_->server(), state, options, budget);
      });
}

ArchiveState Api::ReadArchiveState(const Call& call) {
  const QueryLimits limits = LimitsFor(call);
  const Budget::Interruption interruption = limits.MakeInterruption();
  return archive_->ReadState(
      {.for_server = call.settings->http.query_timeout, .go_on = [&] { return !interruption(); }});
}

HttpResponse Api::AnswerFromOutside(const Question& question, const Scope& scope,
                                    const QueryLimits& limits, ViewMaker make_view) {
  if (question.analytic) return AnswerAnalytics(question, scope, limits, make_view);
  Budget budget(limits.memory, limits.MakeInterruption());
  HttpResponse response = RunExact(question, scope, *make_view(budget), TierBeyond(scope.tier));
  CountShortfall(budget.shortfall());
  return response;
}

HttpResponse Api::AnswerAnalytics(const Question& question, const Scope& scope,
                                  const QueryLimits& limits, std::optional<ViewMaker> make_view) {
  Answer answer(&query_memory_);
  bool exact = true;
  const auto work = [&](const Analysis& analysis) {
    exact = question.analytic(analysis, scope.page, answer);
  };
  const Coverage coverage = make_view ? analyst_.OnView(*make_view, scope.filter, limits, work)
                                      : analyst_.OnWindow(scope.filter, limits, work);
  CountShortfall(coverage.shortfall);
  answer.SetCoverage(coverage, exact, TierBeyond(scope.tier));
  return std::move(answer).Finish();
}

HttpResponse Api::AnswerSensors(const Call& call) {
  Parameters parameters(call.target.parameters);
  if (!archive_) parameters.Reject(std::string(kNoArchive));
  if (const auto valid = parameters.Finish(); !valid)
    return HttpResponse::Error(400, valid.error());

  const ArchiveState state = ReadArchiveState(call);
  Answer answer(&query_memory_);
  answer.SetArray("items", state.sensors(), [](const auto& sensor) {
    return json::object{{"sensor", Printable(sensor.first)}, {"range", JsonOf(sensor.second)}};
  });
  answer.Set("total", state.sensors().size());
  return std::move(answer).Finish();
}

HttpResponse Api::AnswerContact(const Call& call) {
  Parameters parameters(call.target.parameters);
  const GraphRequest request{.path_values = call.match.values,
                             .parameters = parameters,
                             .body = {},
                             .scope = {},
                             .settings = *call.settings,
                             .memory = &query_memory_};
  const HostPair pair{.src = request.PathHost(0), .dst = request.PathHost(1)};
  const History* history = surroundings_.history();
  if (history == nullptr) parameters.Reject(std::string(kNoHistory));
  if (const auto valid = parameters.Finish(); !valid)
    return HttpResponse::Error(400, valid.error());

  const auto [seen, coverage] = history->FindContact(pair);
  Answer answer(&query_memory_);
  answer.SetAll(With(
      {{"src", request.PathHostName(0)}, {"dst", request.PathHostName(1)}, {"seen", !seen.empty()}},
      Seen::In(seen)));
  answer.SetCoverage(coverage, /*exact=*/true);
  return std::move(answer).Finish();
}

}  // namespace hostgraph
