#include "tests/e2e/running_daemon.h"

#include <curl/curl.h>
#include <gtest/gtest.h>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <csignal>

#include "core/model/text.h"

namespace hostgraph {
namespace {

Words CommandFor(const Words& arguments, const Words& environment, uint16_t port) {
  Words command{"env"};
  command.insert(command.end(), environment.begin(), environment.end());
  command.emplace_back(kProgram);
  command.insert(command.end(), arguments.begin(), arguments.end());
  command.insert(command.end(), {"--listen", fmt::format("127.0.0.1:{}", port)});
  return command;
}

size_t Collect(char* data, size_t /*size*/, size_t count, void* body) {
  static_cast<std::string*>(body)->append(data, count);
  return count;
}

}  // namespace

boost::json::value Json(std::string_view text) { return boost::json::parse(text); }
boost::json::value Reply::Json() const { return hostgraph::Json(body); }

Reply Fetch(const Request& request) {
  Reply reply;
  CURL* curl = curl_easy_init();
  curl_slist* headers = nullptr;
  for (const std::string& header : request.headers)
    headers = curl_slist_append(headers, header.c_str());
  curl_easy_setopt(curl, CURLOPT_URL, request.url.c_str());
  curl_easy_setopt(curl, CURLOPT_NOPROXY, "*");
  curl_easy_setopt(curl, CURLOPT_TIMEOUT, 60L);
  curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
  curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, Collect);
  curl_easy_setopt(curl, CURLOPT_WRITEDATA, &reply.body);
  if (!request.body.empty()) curl_easy_setopt(curl, CURLOPT_POSTFIELDS, request.body.c_str());
  if (!request.trusted_certificate.empty()) {
    curl_easy_setopt(curl, CURLOPT_CAINFO, request.trusted_certificate.c_str());
  }
  if (curl_easy_perform(curl) == CURLE_OK)
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &reply.status);
  curl_easy_cleanup(curl);
  curl_slist_free_all(headers);
  return reply;
}

RunningDaemon::RunningDaemon(const Words& arguments, Options options)
    : options_(std::move(options)),
      process_(CommandFor(arguments, options_.environment, port_), options_.input_path) {
  if (options_.state.empty()) options_.state = arguments.at(0) == "replay" ? "done" : "live";
  const auto has_started_or_ended = [&] {
    const Reply reply = Send("/v1/status");
    return !process_.IsRunning() ||
           (reply.status == 200 && reply.Json().at("state").as_string() == options_.state);
  };
  // Under a sanitizer, a large replay into a history takes most of a minute.
  const bool started = Eventually(has_started_or_ended, std::chrono::minutes(3));
  if (!started || !process_.IsRunning()) {
    throw std::runtime_error("it did not start: " + process_.Output());
  }
}

void RunningDaemon::Kill() {
  process_.Signal(SIGKILL);
  process_.Wait();
  was_killed_ = true;
}

RunningDaemon::~RunningDaemon() {
  if (was_killed_) return;
  process_.Signal(SIGTERM);
  EXPECT_TRUE(Eventually([&] { return !process_.IsRunning(); }));
  if (!process_.IsRunning()) {
    EXPECT_NO_THROW(EXPECT_EQ(process_.Wait(), 0) << process_.Output());
  }
}

std::string RunningDaemon::Url(const std::string& target) const {
  return fmt::format("http{}://127.0.0.1:{}{}", options_.certificate.empty() ? "" : "s", port_,
                     target);
}

Reply RunningDaemon::Send(const std::string& target, const std::string& body, Words headers) const {
  if (headers.empty() && !options_.token.empty())
    headers = {"Authorization: Bearer " + options_.token};
  return Fetch({.url = Url(target),
                .body = body,
                .headers = std::move(headers),
                .trusted_certificate = options_.certificate});
}

boost::json::value RunningDaemon::Ask(const std::string& target, const std::string& body) const {
  const Reply reply = Send(target, body);
  if (reply.status != 200) {
    throw std::runtime_error(
        fmt::format("{}: {} {}{}", target, reply.status, reply.body, process_.Output()));
  }
  return reply.Json();
}

boost::json::value RunningDaemon::Field(const std::string& target, std::string_view pointer) const {
  return Ask(target).at_pointer(pointer);
}

double RunningDaemon::Metric(std::string_view prefix) const {
  const std::string text = Send("/metrics").body;
  std::optional<double> sum;
  for (const std::string_view line : Split(text, '\n')) {
    if (line.starts_with(prefix)) {
      sum = sum.value_or(0) + std::stod(std::string(line.substr(line.rfind(' '))));
    }
  }
  if (!sum) throw std::runtime_error(fmt::format("there is no series {}", prefix));
  return *sum;
}

bool RunningDaemon::Logs(std::string_view text) const {
  return Eventually([&] { return process_.Output().find(text) != std::string::npos; });
}

size_t RunningDaemon::LogCount(std::string_view text) const {
  const std::string log = process_.Output();
  return std::ranges::count_if(Split(log, '\n'), [&](std::string_view line) {
    return line.find(text) != std::string_view::npos;
  });
}

std::string Columns(const boost::json::value& items, const Words& names) {
  std::string text;
  for (const boost::json::value& item : items.as_array()) {
    for (std::string_view separator = text.empty() ? "" : ", "; const std::string& name : names) {
      const boost::json::value& field = item.at_pointer("/" + name);
      text += std::exchange(separator, " ");
      text += field.is_string() ? std::string(field.get_string()) : serialize(field);
    }
  }
  return text;
}

}  // namespace hostgraph
