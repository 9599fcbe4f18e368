#pragma once

#include <boost/json/value.hpp>
#include <string>

#include "tests/e2e/process.h"

namespace hostgraph {

inline constexpr const char* kProgram = BUILD_DIR "/hostgraph";

struct Reply {
  boost::json::value Json() const;

  long status = 0;  // NOLINT(google-runtime-int): libcurl's type. Zero if there was no answer.
  std::string body;
};

struct Request {
  std::string url;
  std::string body{};  // A POST, unless empty.
  Words headers{};
  std::string trusted_certificate{};
};

Reply Fetch(const Request& request);

// The built program, on a loopback port of its own. It must exit cleanly when this object goes.
class RunningDaemon {
 public:
  struct Options {
    std::string state{};  // To wait for; by default "done" or "live".
    Words environment{};  // NAME=VALUE
    std::string input_path = "/dev/null";
    std::string token{};
    std::string certificate{};
  };

  explicit RunningDaemon(const Words& arguments) : RunningDaemon(arguments, {.state = ""}) {}
  RunningDaemon(const Words& arguments, Options options);
  RunningDaemon(const RunningDaemon&) = delete;
  RunningDaemon& operator=(const RunningDaemon&) = delete;
  ~RunningDaemon();

  Reply Send(const std::string& target, const std::string& body = "", Words headers = {}) const;

  // Throws unless the status is 200.
  boost::json::value Ask(const std::string& target, const std::string& body = "") const;

  // One value of an answer, by JSON pointer.
  boost::json::value Field(const std::string& target, std::string_view pointer) const;

  // The sum of the series whose line starts with `prefix`.
  double Metric(std::string_view prefix) const;

  // With SIGKILL, after which no clean exit is expected.
  void Kill();

  bool Logs(std::string_view text) const;
  size_t LogCount(std::string_view text) const;  // So far.
  Process& process() { return process_; }
  uint16_t port() const { return port_; }
  std::string Url(const std::string& target) const;

 private:
  Options options_;
  uint16_t port_ = FreePort();
  Process process_;
  bool was_killed_ = false;
};

boost::json::value Json(std::string_view text);

// The named fields of each item of a list, as "a b, a b".
std::string Columns(const boost::json::value& items, const Words& names);

}  // namespace hostgraph
