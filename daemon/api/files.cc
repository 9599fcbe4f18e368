#include "daemon/api/files.h"

#include <algorithm>
#include <array>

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

struct File {
  std::string_view path;
  std::string_view content_type;
  std::string_view (*content)();
};

constexpr auto kFiles = std::to_array<File>({
    {"/", "text/html; charset=utf-8", embedded::ConsolePage},
    {"/console.js", "text/javascript; charset=utf-8", embedded::ConsoleScript},
    {"/console.css", "text/css; charset=utf-8", embedded::ConsoleStyle},
    {"/openapi.json", HttpResponse::kJson, embedded::OpenApi},
});

}  // namespace

HttpResponse FileResponse(std::string_view path) {
  const File& file = *std::ranges::find(kFiles, path, &File::path);
  if (file.content().empty()) {
    return HttpResponse::Error(404,
                               "this program was built without its console; use scripts/build");
  }
  return {.content_type = file.content_type,
          .headers = {{"Content-Security-Policy", std::string(kContentPolicy)},
                      {"Referrer-Policy", "no-referrer"}},
          .lasting_body = file.content()};
}

}  // namespace hostgraph
