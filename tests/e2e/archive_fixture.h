#pragma once

#include <gtest/gtest.h>

#include <array>
#include <optional>
#include <string>

#include "tests/e2e/clickhouse_server.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/values.h"

namespace hostgraph {

// Two servers, which start out stopped. Sensors and askers use the first.
class ArchiveFixture : public testing::Test {
 protected:
  // Each of `settings` is KEY=VALUE.
  Words Command(Words words, const Words& settings = {}) const {
    words.insert(words.end(),
                 {"--set", "archive.url=" + server().url(), "--set", "archive.interval=100ms"});
    for (const std::string& setting : settings) words.insert(words.end(), {"--set", setting});
    return words;
  }

  Words Sensor(const std::string& name, const std::string& content, Words settings = {}) {
    settings.push_back("archive.sensor=" + name);
    return Command({"replay", scratch_.Write(fmt::format("file{}", ++files_), content)}, settings);
  }

  std::string History() const { return "history.dir=" + scratch_.Path("history"); }

  static bool HasSentAll(const RunningDaemon& sensor) {
    return Eventually([&] {
      const auto status = sensor.Ask("/v1/status");
      const auto* until = status.at_pointer("/archive/sent_until").if_string();
      return until != nullptr &&
             Must(ParseTime(*until)) > Must(ParseTime(status.at("clock").as_string()));
    });
  }

  static bool Fails(const RunningDaemon& sensor) {
    return Eventually([&] { return sensor.Metric("hostgraph_archive_up") == 0; });
  }

  static void Kill(std::optional<RunningDaemon>& daemon) {
    daemon->Kill();
    daemon.reset();
  }

  const ClickHouseServer& server() const { return servers_[0]; }

  Scratch scratch_;
  std::array<ClickHouseServer, 2> servers_;
  int files_ = 0;
};

}  // namespace hostgraph
