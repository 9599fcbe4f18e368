#include "daemon/cli/client/daemon_client.h"

#include <boost/json/parse.hpp>
#include <thread>

#include "config/small_file.h"
#include "core/model/text.h"
#include "daemon/cli/common/checks.h"
#include "daemon/cli/common/progress_bar.h"
#include "daemon/daemon.h"
#include "daemon/http/client.h"
#include "daemon/system/log.h"

namespace hostgraph::cli {
namespace {

using namespace std::chrono_literals;

constexpr const char* kIncompleteHeader = "Hostgraph-Incomplete-Because";

tl::unexpected<RequestFailure> FailRequest(int exit_status, std::string message) {
  return tl::unexpected(RequestFailure{.exit_status = exit_status, .message = std::move(message)});
}

tl::unexpected<RequestFailure> FailureFromResponse(unsigned status, std::string_view body) {
  if (status == 401)
    return FailRequest(kExitFailure, "the token is missing or wrong; give --token-file");
  boost::json::error_code error;
  const boost::json::value answer = boost::json::parse(body, error);
  const boost::json::value* message = answer.find_pointer("/error/message", error);
  if (message == nullptr || !message->is_string()) {
    return FailRequest(kExitFailure,
                       fmt::format("the answer has status {}, and is not hostgraph's", status));
  }
  return FailRequest(status == 400 ? kExitUsage : kExitFailure, Printable(message->get_string()));
}

// -c may name the settings file of a daemon that is running, so its history, archive and token file
// are switched off here. The overrides put in front are defaults that --set can still change.
Result<Settings> LoadTemporaryDaemonSettings(SettingsSources sources) {
  const auto set = [](const char* key, const char* value) {
    return SettingsSources::Override{.flag = "-r", .key = key, .value = value};
  };
  sources.overrides.insert(sources.overrides.begin(),
                           {set("http.query_timeout", "1h"), set("log_level", "error")});
  sources.overrides.insert(
      sources.overrides.end(),
      {set("history.dir", ""), set("archive.url", ""), set("http.token_file", ""),
       set("http.allow_anonymous", "true"), set("analytics.interval", "0s")});
  auto settings = LoadSettings(sources);
  if (!settings) return settings;
  if (const auto valid = CheckPacketFilter(*settings); !valid) return tl::unexpected(valid.error());
  return settings;
}

Result<> WaitUntilFilesAreRead(const Daemon& daemon) {
  ProgressBar progress;
  while (const Replay* replay = daemon.running_replay()) {
    if (const auto failure = daemon.failure()) return tl::unexpected(*failure);
    progress.Show(replay->read_bytes(), replay->total_bytes());
    std::this_thread::sleep_for(10ms);
  }
  progress.Hide();
  for (const SourceReport& source : daemon.MakeReport().sources) {
    if (!source.warning.empty()) Complain(kExitSuccess, source.name + ": " + source.warning);
  }
  return {};
}

RequestResult CopyToSink(const HttpResponse& response, AnswerSink sink) {
  if (response.status != 200)
    return FailureFromResponse(response.status, response.body.chunks().at(0));
  bool wanted = std::ranges::all_of(response.body.chunks(), sink);
  while (wanted && response.next_part) {
    const std::string part = response.next_part();
    wanted = !part.empty() && sink(part);
  }
  for (const auto& [name, value] : response.headers) {
    if (name == kIncompleteHeader) return RequestSuccess{.incomplete_because = value};
  }
  return RequestSuccess{};
}

}  // namespace

RequestResult AskRunningDaemon(const DaemonConnection& daemon, const ApiRequest& request,
                               AnswerSink sink) {
  HttpClient::Request http_request{
      .url = daemon.url.substr(0, daemon.url.find_last_not_of('/') + 1) + request.target,
      .body = request.body,
      .headers = {"Content-Type: application/json"},
      .trusted_certificates = daemon.trusted_certificates};
  if (!daemon.token_file.empty()) {
    const auto token = ReadSecret(daemon.token_file);
    if (!token) return FailRequest(kExitUsage, "--token-file: " + token.error());
    http_request.headers.push_back("Authorization: Bearer " + *token);
  }
  HttpClient client;
  const auto reply = client.Send(http_request, sink);
  if (!reply && reply.error().find("certificate") != std::string::npos) {
    const char* cure = daemon.trusted_certificates.empty()
                           ? "; to trust the daemon's, give --cacert"
                           : "; only what --cacert names is trusted";
    return FailRequest(kExitFailure, Printable(reply.error()) + cure);
  }
  if (!reply) {
    return FailRequest(
        kExitFailure,
        fmt::format("no answer from the daemon: {}; give its --url, or read a file with -r",
                    Printable(reply.error())));
  }
  if (reply->status != 200) return FailureFromResponse(reply->status, reply->error_body);
  return RequestSuccess{.incomplete_because = client.Header(kIncompleteHeader)};
}

RequestResult AskTemporaryDaemon(const std::vector<std::string>& files, SettingsSources sources,
                                 const ApiRequest& request, AnswerSink sink) {
  const auto settings = LoadTemporaryDaemonSettings(std::move(sources));
  if (!settings) return FailRequest(kExitUsage, settings.error());
  SetLogLevel(settings->log_level);
  TuneAllocator();
  Daemon daemon(*settings, /*tls=*/nullptr, {.files = files, .speed = {}, .serves = false});
  const auto read = daemon.Start(*settings).and_then([&] { return WaitUntilFilesAreRead(daemon); });
  if (!read) return FailRequest(kExitFailure, read.error());
  return CopyToSink(daemon.Ask({.method = request.body ? "POST" : "GET",
                                .target = request.target,
                                .body = std::pmr::string(request.body.value_or(""))}),
                    sink);
}

}  // namespace hostgraph::cli
