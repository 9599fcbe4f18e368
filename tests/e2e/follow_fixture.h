#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>

#include "daemon/system/machine.h"
#include "tests/e2e/running_daemon.h"

namespace hostgraph {

// A log in a scratch folder, and a daemon with a history that follows it.
class Follow : public testing::Test {
 protected:
  static constexpr const char* kHeader = "src,dst,time,bytes\n";

  Follow() { std::filesystem::create_directories(scratch_.Path("logs")); }

  void Start(const Words& more = {}) {
    Words command{"run",
                  "--follow",
                  followed_,
                  "--set",
                  "resolution=100ms",
                  "--set",
                  "lateness=1s",
                  "--set",
                  "history.dir=" + history_};
    command.insert(command.end(), more.begin(), more.end());
    daemon_.emplace(command);
  }
  void Stop() { daemon_.reset(); }
  void Kill() {
    daemon_->Kill();
    daemon_.reset();
  }

  static void Append(const std::string& path, std::string_view text) {
    std::ofstream(path, std::ios::app | std::ios::binary) << text;
  }
  static std::string Seconds(Time time) {
    return fmt::format("{:.3f}", std::chrono::duration<double>(time.time_since_epoch()).count());
  }

  // Each row is an edge of its own, with 100 bytes.
  std::string Rows(int count, Duration age = {}) {
    std::string text;
    const std::string time = Seconds(WallClock() - age);
    for (; count > 0; --count, ++rows_) {
      text += fmt::format("10.{}.{}.{},192.0.2.1,{},100\n", rows_ >> 16, (rows_ >> 8) & 255,
                          rows_ & 255, time);
    }
    return text;
  }

  static std::string ZeekHeader() {
    return fmt::format(
        "#separator \\x09\n#path\tconn\n#open\t{}\n#fields\tts\tuid\tid.orig_h\tid.orig_p\t"
        "id.resp_h\tid.resp_p\tproto\tduration\tconn_state\torig_pkts\torig_ip_bytes\tresp_pkts\t"
        "resp_ip_bytes\n",
        FormatTime(WallClock()));
  }
  std::string ZeekRow(int seconds = 0) {
    ++rows_;
    return fmt::format("{}\tC{}\t10.0.0.{}\t40000\t192.0.2.1\t443\ttcp\t{}\tSF\t50\t100\t0\t0\n",
                       Seconds(WallClock() - std::chrono::seconds(seconds)), rows_, rows_, seconds);
  }

  static void Gzip(const std::string& path) { ASSERT_EQ(RunToEnd({"gzip", path}).status, 0); }

  int64_t Number(const std::string& target, std::string_view pointer) const {
    return daemon_->Field(target, pointer).to_number<int64_t>();
  }
  std::string Source(const std::string& field) const {
    const auto value = daemon_->Field("/v1/status", "/sources/0/" + field);
    return value.is_string() ? std::string(value.as_string()) : "";
  }
  bool HasRead(int64_t bytes) const {
    return Eventually([&] { return Number("/v1/status", "/sources/0/bytes") >= bytes; });
  }
  bool Warns(std::string_view text) const {
    return Eventually([&] { return Source("warning").find(text) != std::string::npos; });
  }
  bool HasSavedUntil(Time time) const {
    return Eventually([&] {
      const auto until = daemon_->Field("/v1/status", "/history/saved_until");
      return until.is_string() && ParseTime(until.as_string()).value() >= time;
    });
  }
  bool IsCompleteSince(Time time) const {
    return daemon_->Field("/v1/edges?tier=history&from=" + FormatTime(time), "/complete").as_bool();
  }

  void ExpectEachRowOnce() {
    const std::string server = "/v1/hosts/192.0.2.1?tier=history";
    ASSERT_TRUE(Eventually([&] { return Number(server, "/in/bytes") >= rows_ * 100; },
                           std::chrono::minutes(3)))
        << Number(server, "/in/bytes") << daemon_->process().Output();
    ASSERT_TRUE(HasSavedUntil(WallClock()));
    EXPECT_EQ(Number(server, "/in/peers"), rows_);
    EXPECT_EQ(Number(server, "/in/bytes"), rows_ * 100);
  }

  Scratch scratch_;
  std::string log_ = scratch_.Path("logs/conn.log");
  std::string followed_ = log_;
  std::string history_ = scratch_.Path("history");
  int64_t rows_ = 0;
  std::optional<RunningDaemon> daemon_;
};

}  // namespace hostgraph
