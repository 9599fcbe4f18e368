#include "daemon/cli/respondent.h"

#include <boost/json/parse.hpp>
#include <thread>

#include "config/small_file.h"
#include "core/model/text.h"
#include "daemon/cli/progress_bar.h"
#include "daemon/daemon.h"
#include "daemon/http/client.h"
#include "daemon/inputs/frames/packet_filter.h"
#include "daemon/system/log.h"

namespace hostgraph {
namespace {

using namespace std::chrono_literals;

constexpr const char* kIncompleteHeader = "Hostgraph-Incomplete-Because";

tl::unexpected<Refusal> Refuse(int exit_status, std::string message) {
  return tl::unexpected(Refusal{.exit_status = exit_status, .message = std::move(message)});
}

tl::unexpected<Refusal> RefusalOf(unsigned status, std::string_view body) {
  if (status == 401)
    return Refuse(kExitFailure, "the token is missing or wrong; give --token-file");
  boost::json::error_code error;
  const boost::json::value answer = boost::json::parse(body, error);
  const boost::json::value* message = answer.find_pointer("/error/message", error);
  if (message == nullptr || !message->is_string()) {
    return Refuse(kExitFailure,
                  fmt::format("the answer has status {}, and is not hostgraph's", status));
  }
  return Refuse(status == 400 ? kExitUsage : kExitFailure, Printable(message->get_string()));
}

// A daemon's settings file serves here too, but nothing that it says to open is opened.
Result<Settings> SettingsForOneQuestion(SettingsSources sources) {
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
  if (const auto valid = PacketFilter::Check(settings->capture.filter); !valid) {
    return Fail("{}: {}", settings->Blame("capture.filter"), valid.error());
  }
  return settings;
}

Result<> AwaitFiles(const Daemon& daemon) {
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

Answered Deliver(const HttpResponse& response, AnswerSink sink) {
  if (response.status != 200) return RefusalOf(response.status, response.body.chunks().at(0));
  bool wanted = std::ranges::all_of(response.body.chunks(), sink);
  while (wanted && response.next_part) {
    const std::string part = response.next_part();
    wanted = !part.empty() && sink(part);
  }
  for (const auto& [name, value] : response.headers) {
    if (name == kIncompleteHeader) return value;
  }
  return std::nullopt;
}

}  // namespace

Answered AskRemote(const Remote& remote, const Inquiry& inquiry, AnswerSink sink) {
  HttpClient::Request request{
      .url = remote.url.substr(0, remote.url.find_last_not_of('/') + 1) + inquiry.target,
      .body = inquiry.body,
      .headers = {"Content-Type: application/json"},
      .trusted_certificates = remote.trusted_certificates};
  if (!remote.token_file.empty()) {
    const auto token = ReadSecret(remote.token_file);
    if (!token) return Refuse(kExitUsage, "--token-file: " + token.error());
    request.headers.push_back("Authorization: Bearer " + *token);
  }
  HttpClient client;
  const auto reply = client.Send(request, sink);
  if (!reply && reply.error().find("certificate") != std::string::npos) {
    return Refuse(kExitFailure,
                  Printable(reply.error()) + "; to trust the daemon's, give --cacert");
  }
  if (!reply) {
    return Refuse(
        kExitFailure,
        fmt::format("no answer from the daemon: {}; give its --url, or read a file with -r",
                    Printable(reply.error())));
  }
  if (reply->status != 200) return RefusalOf(reply->status, reply->error_body);
  return client.Header(kIncompleteHeader);
}

Answered AskFiles(const std::vector<std::string>& files, SettingsSources sources,
                  const Inquiry& inquiry, AnswerSink sink) {
  const auto settings = SettingsForOneQuestion(std::move(sources));
  if (!settings) return Refuse(kExitUsage, settings.error());
  SetLogLevel(settings->log_level);
  TuneAllocator();
  Daemon daemon(*settings, /*tls=*/nullptr, {.files = files, .speed = {}, .serves = false});
  const auto read = daemon.Start(*settings).and_then([&] { return AwaitFiles(daemon); });
  if (!read) return Refuse(kExitFailure, read.error());
  return Deliver(daemon.Ask({.method = inquiry.body ? "POST" : "GET",
                             .target = inquiry.target,
                             .body = std::pmr::string(inquiry.body.value_or(""))}),
                 sink);
}

}  // namespace hostgraph
