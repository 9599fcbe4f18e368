
#include <algorithm>
#include <array>

#include "daemon/api/routes/handlers.h"

namespace hostgraph {

// cmake/embed.cmake defines these.
namespace embedded {
std::string_view ConsolePage();
std::string_view ConsoleScript();
std::string_view ConsoleStyle();
std::string_view OpenApi();
}  // namespace embedded

namespace {

constexpr std::string_view kContentPolicy =
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

HttpResponse CompiledInFile(std::string_view content_type, std::string_view content) {
  if (content.empty()) {
    return HttpResponse::Error(404,
                               "this program was built without its console; use scripts/build");
  }
  return {.content_type = content_type,
          .headers = {{"Content-Security-Policy", std::string(kContentPolicy)},
                      {"Referrer-Policy", "no-referrer"}},
          .lasting_body = content};
}

}  // namespace

HttpResponse ServeOpenApi(const Call& /*call*/) {
  return CompiledInFile(HttpResponse::kJson, embedded::OpenApi());
}

HttpResponse ServeConsolePage(const Call& /*call*/) {
  return CompiledInFile("text/html; charset=utf-8", embedded::ConsolePage());
}

HttpResponse ServeConsoleScript(const Call& /*call*/) {
  return CompiledInFile("text/javascript; charset=utf-8", embedded::ConsoleScript());
}

HttpResponse ServeConsoleStyle(const Call& /*call*/) {
  return CompiledInFile("text/css; charset=utf-8", embedded::ConsoleStyle());
}

}  // namespace hostgraph
