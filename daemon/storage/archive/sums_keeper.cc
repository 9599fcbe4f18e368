#include "daemon/storage/archive/sums_keeper.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "core/model/text.h"
#include "daemon/system/log.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

// An hour that got no rows in so many of archive.interval is taken to have them all.
constexpr int kIntervalsPerLook = 12;
constexpr Duration kLongestSumsRetry = std::chrono::minutes(30);
constexpr Duration kTimeToGiveUp = std::chrono::seconds(1);

}  // namespace

SumsKeeper::SumsKeeper(const ClickHouse& server, std::string sensor)
    : server_(server), builder_(server, std::move(sensor), [this] { return !stop_.raised(); }) {}

void SumsKeeper::Start(const ClickHouse::RequestLimits& limits) {
  if (thread_.joinable()) return;
  try {
    // Here, so that the caller's inserts do not run while the view that counts them is made.
    const SumsTables tables(server_, limits);
  } catch (const ArchiveError&) {  // NOLINT(bugprone-empty-catch): the thread tries again.
  }
  thread_ = std::jthread([this] { Run(); });
}

void SumsKeeper::Run() {
  NameThisThread("archive-sums");
  const Duration usual = kIntervalsPerLook * server_.settings().interval;
  Duration pause = usual;
  do {
    pause = TryCatchUp() ? usual : std::max(usual, std::min(2 * pause, kLongestSumsRetry));
  } while (stop_.Sleep(pause));
}

bool SumsKeeper::TryCatchUp() {
  std::string failure;
  try {
    builder_.CatchUp();
  } catch (const ArchiveError& error) {
    failure = Printable(error.what());
    try {
      builder_.GiveUp(
          {.server_time = kTimeToGiveUp, .go_on = [end = SteadyClock::now() + kTimeToGiveUp] {
             return SteadyClock::now() < end;
           }});
    } catch (const ArchiveError&) {  // NOLINT(bugprone-empty-catch): the next look does it.
    }
  }
  if (stop_.raised()) return false;
  const bool was_failing = !status().error.empty();
  if (!was_failing && !failure.empty())
    Log(LogLevel::kWarning, "cannot build the archive's sums: {}", failure);
  if (was_failing && failure.empty()) Log(LogLevel::kInfo, "the archive's sums are built again");
  status_.Set({.unsummed_hours = builder_.unsummed_hours(), .error = failure});
  return failure.empty();
}

}  // namespace hostgraph
