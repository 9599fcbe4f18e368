#include "daemon/api/access.h"

#include <gtest/gtest.h>

namespace hostgraph {
namespace {

unsigned StatusFor(const HttpRequest& request, Access access, const Settings::Http& settings) {
  return CheckAccess(request, access, settings).value_or(HttpResponse()).status;
}

TEST(Access, OnlyProbesAndTheConsoleNeedNoToken) {
  Settings::Http settings;
  settings.token = "secret";
  std::vector<std::string_view> open;
  for (const Route& route : Routes()) {
    EXPECT_EQ(StatusFor({.authorization = "Bearer secret"}, route.access, settings), 200);
    if (StatusFor({.authorization = "Bearer wrong"}, route.access, settings) != 401)
      open.push_back(route.pattern);
  }
  EXPECT_EQ(open, (std::vector<std::string_view>{"/healthz", "/readyz", "/", "/console.js",
                                                 "/console.css"}));
}

TEST(Access, WithoutATokenOnlyProbesAnswerToAForeignName) {
  const HttpRequest foreign{.host = "evil.example"};
  EXPECT_EQ(StatusFor(foreign, Access::kGuarded, {}), 403);
  EXPECT_EQ(StatusFor(foreign, Access::kNoToken, {}), 403);
  EXPECT_EQ(StatusFor(foreign, Access::kAnyone, {}), 200);
  EXPECT_EQ(StatusFor({.host = "localhost:7311"}, Access::kGuarded, {}), 200);
}

}  // namespace
}  // namespace hostgraph
