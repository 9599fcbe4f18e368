#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <filesystem>
#include <memory>
#include <string>
#include <utility>

#include "core/model/text.h"
#include "daemon/inputs/follow/followed_files.h"
#include "daemon/inputs/logs/rows/row_reader.h"
#include "daemon/inputs/logs/rows/session_table.h"
#include "daemon/inputs/source/source.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

// Polling also works on network file systems, which inotify does not.
constexpr Duration kLookPeriod = std::chrono::milliseconds(100);
constexpr Duration kLongestCatchingUp = std::chrono::minutes(10);

// One spelling, with links left as they are, since Zeek's `current` is one.
std::string BookmarkName(const std::string& path) {
  std::error_code ignored;
  const std::filesystem::path whole = std::filesystem::absolute(path, ignored).lexically_normal();
  return whole.has_filename() ? whole : whole.parent_path();
}

ReadOptions FollowingOptions(const SourceSetup& setup, SourceStatus& status) {
  ReadOptions options;
  options.edge_list = setup.settings.edge_list;
  options.sessions = std::make_shared<SessionTable>(setup.plan.flow_state);
  options.observer = ObserverOf(RowReader::Hash({status.name()}));
  options.is_followed = true;
  options.decoding.names = setup.names;
  options.scratch_bytes = setup.plan.file_scratch;
  options.name_format = [&status](std::string_view name) { status.NoteFormat(name); };
  return options;
}

// Follows one growing log, or a folder of them.
class Follower final : public Source {
 public:
  Follower(const std::string& path, const SourceSetup& setup)
      : status_(setup.table.Add(path, "log")),
        following_{.path = BookmarkName(path),
                   .options = FollowingOptions(setup, status_),
                   .status = status_,
                   .sink = setup.sink,
                   .rows = setup.rows,
                   .stop = setup.stop},
        files_(following_) {}

  const char* thread_name() const override { return "follow"; }
  bool can_start_down() const override { return true; }
  std::string bookmark_name() const override { return following_.path; }
  bool is_catching_up() const override { return is_catching_up_; }

  Result<> Open() override {
    const char* path = following_.path.c_str();
    if (access(path, F_OK) != 0 && errno == ENOENT) {
      StartDown(CannotFollow(LastSystemError()));
      return {};
    }
    if (access(path, R_OK) != 0) return tl::unexpected(CannotFollow(LastSystemError()));
    const auto found = FindCurrentLogs(following_.path, 1);
    if (!found) return tl::unexpected(CannotFollow(found.error()));
    status_.SetState(SourceState::kLive);
    return {};
  }

  void StartDown(const std::string& cause) override { SetTrouble(cause); }

  Result<> Run() override {
    const auto began = SteadyClock::now();
    files_.Resume();
    auto next_look = began;
    while (!following_.stop.raised()) {
      const auto now = SteadyClock::now();
      if (now >= next_look) {
        Look();
        next_look = now + kLookPeriod;
      }
      const bool has_read = files_.Read() == LogTail::Step::kRead;
      if (!has_read || now - began > kLongestCatchingUp) is_catching_up_ = false;
      if (!has_read) following_.stop.Sleep(next_look - SteadyClock::now());
    }
    return {};
  }

 private:
  std::string CannotFollow(const std::string& cause) const {
    return fmt::format("cannot follow {}: {}", Printable(following_.path), cause);
  }

  void Look() {
    const Result<> looked = files_.Look();
    // For a moment, a rotation leaves the path without a file.
    const bool had_failed = std::exchange(has_failed_, !looked);
    if (looked || had_failed) SetTrouble(looked ? "" : CannotFollow(looked.error()));
  }

  // Empty for none.
  void SetTrouble(const std::string& cause) {
    const std::string warning = cause.empty() ? "" : cause + "; trying again";
    if (warning == trouble_) return;
    status_.Withdraw(std::exchange(trouble_, warning));
    if (!warning.empty()) status_.Warn(warning);
    status_.SetState(warning.empty() ? SourceState::kLive : SourceState::kDown);
  }

  SourceStatus& status_;
  Following following_;
  FollowedFiles files_;
  std::string trouble_;
  bool has_failed_ = false;
  std::atomic<bool> is_catching_up_ = true;
};

}  // namespace

void AddFollowers(const SourceSetup& setup, Sources& sources) {
  for (const std::string& path : setup.settings.follow)
    sources.push_back(std::make_unique<Follower>(path, setup));
}

}  // namespace hostgraph
