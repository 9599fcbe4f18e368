#include "core/analytics/rankings.h"
#include "core/analytics/triangle_count.h"
#include "daemon/api/routes/handlers.h"

namespace hostgraph {
namespace {

constexpr uint64_t kMostIterations = 10'000;

bool SetScores(const Scores& scores, Answer& answer) {
  answer.SetListing(scores.listing, [](const ScoredHost& row) {
    return json::object{{"host", row.host.ToString()}, {"score", row.score}};
  });
  return scores.exact;
}

}  // namespace

Question AskPageRank(const GraphRequest& request) {
  const std::optional<uint32_t> iterations =
      request.parameters.Optional("iterations", [](std::string_view text) {
        return ParseCount(text, 0, kMostIterations).map([](uint64_t count) {
          return static_cast<uint32_t>(count);
        });
      });
  return {.analytic = [=](const Analysis& analysis, Page page, Answer& answer) {
    return SetScores(RankByPageRank(analysis, iterations, page), answer);
  }};
}

Question AskBetweenness(const GraphRequest& request) {
  const std::optional<Address> source = request.parameters.Optional("source", host_names::Parse);
  return {.analytic = [=](const Analysis& analysis, Page page, Answer& answer) {
    return SetScores(RankByBetweenness(analysis, source, page), answer);
  }};
}

Question AskComponents(const GraphRequest& /*request*/) {
  return {.analytic = [](const Analysis& analysis, Page page, Answer& answer) {
    answer.SetListing(ListComponents(analysis, page), [](const Component& component) {
      json::array hosts;
      for (const Address host : component.hosts) hosts.emplace_back(host.ToString());
      return json::object{{"size", component.size}, {"hosts", std::move(hosts)}};
    });
    return true;
  }};
}

Question AskTriangleCount(const GraphRequest& /*request*/) {
  return {.analytic = [](const Analysis& analysis, Page /*page*/, Answer& answer) {
    answer.Set("count", CountTriangles(analysis.hosts.graph(), analysis.team, analysis.budget));
    return true;
  }};
}

}  // namespace hostgraph
