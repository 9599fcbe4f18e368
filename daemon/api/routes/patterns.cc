#include "config/pattern_reader.h"
#include "core/query/match/matcher.h"
#include "core/query/triangles.h"
#include "daemon/api/routes/handlers.h"

namespace hostgraph {

Question AskMatch(const GraphRequest& request) {
  const Pattern pattern = request.ReadBody([&](const json::value& body) -> Result<Pattern> {
    return ReadPattern(body, request.settings.networks).map_error(&PatternFault::ToString);
  });
  const auto exact = [=](GraphView& view, const Scope& scope, Answer& answer) {
    answer.SetListing(ListMatches(view, pattern, scope.filter, scope.page),
                      [&](const Match& match) {
                        json::object hosts;
                        for (size_t end = 0; end < pattern.ends.size(); ++end) {
                          const std::string& variable = pattern.ends[end].variable;
                          if (!variable.empty()) hosts[variable] = JsonOf(view, match.hosts[end]);
                        }
                        return json::object{
                            {"hosts", std::move(hosts)},
                            {"times", JsonOf(std::span(match.times).first(pattern.edges.size()))}};
                      });
  };
  return {.exact = exact, .is_true_in_part = true};
}

Question AskTriangles(const GraphRequest& request) {
  const Address host = request.PathHost(0);
  const auto exact = [=](GraphView& view, const Scope& scope, Answer& answer) {
    answer.SetListing(ListTriangles(view, scope.filter, host, scope.page),
                      [&](const Triangle& row) {
                        json::array hosts;
                        for (const HostId corner : row) hosts.push_back(JsonOf(view, corner));
                        return json::object{{"hosts", std::move(hosts)}};
                      });
  };
  return {.exact = exact, .is_true_in_part = true};
}

}  // namespace hostgraph
