#include "daemon/api/access.h"

#include <openssl/crypto.h>

#include "core/model/text.h"

namespace hostgraph {
namespace {

bool HasToken(std::string_view authorization, std::string_view token) {
  constexpr std::string_view kScheme = "bearer ";
  if (Lowercase(authorization.substr(0, kScheme.size())) != kScheme) return false;
  const std::string_view given = Trim(authorization.substr(kScheme.size()));
  return given.size() == token.size() &&
         CRYPTO_memcmp(given.data(), token.data(), token.size()) == 0;
}

bool NamesLoopback(std::string_view host_header) {
  const std::string host =
      Lowercase(host_header.starts_with('[') ? host_header.substr(1, host_header.find(']') - 1)
                                             : host_header.substr(0, host_header.find(':')));
  const auto address = Address::Parse(host);
  return host == "localhost" || host.ends_with(".localhost") || (address && address->IsLoopback());
}

}  // namespace

std::optional<HttpResponse> CheckAccess(const HttpRequest& request, Access access,
                                        const Settings::Http& settings) {
  if (access == Access::kAnyone) return std::nullopt;
  if (!settings.token.empty()) {
    if (access == Access::kNoToken || HasToken(request.authorization, settings.token))
      return std::nullopt;
    HttpResponse refusal =
        HttpResponse::Error(401, "send the token as 'Authorization: Bearer TOKEN'");
    refusal.headers.emplace_back("WWW-Authenticate", R"(Bearer realm="hostgraph")");
    return refusal;
  }
  // A web page can point a name of its own at 127.0.0.1, but the browser then sends that name.
  if (settings.allow_anonymous || request.host.empty() || NamesLoopback(request.host)) {
    return std::nullopt;
  }
  return HttpResponse::Error(
      403, fmt::format("the Host header {} is not this machine's loopback; behind a proxy, set "
                       "http.token_file or http.allow_anonymous",
                       Quoted(request.host)));
}

}  // namespace hostgraph
