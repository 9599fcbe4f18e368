#include <algorithm>

#include "core/sync/guarded.h"
#include "core/watch/watcher.h"
#include "daemon/events/event_json.h"
#include "daemon/events/event_kind.h"
#include "daemon/events/summed_events.h"
#include "daemon/system/log.h"

namespace hostgraph {

extern const EventKind kWatchEvent;

namespace {

constexpr uint64_t kLiveStepsPerSecond = 4'000'000;
constexpr size_t kBytesPerBinding = 60;  // With what busy hosts take on top.
constexpr uint64_t kLoggedPerTick = 10;

std::string LogLineOf(const Event& event) {
  std::string text =
      fmt::format("watch {} fired at {}:", event.origin->watch, FormatTime(event.time));
  for (size_t i = 0; i < event.hosts.size(); ++i) {
    text += fmt::format(" {}={}", event.origin->roles[i], event.hosts[i].ToString());
  }
  return text;
}

std::shared_ptr<const EventOrigin> OriginOf(const Watch& watch) {
  EventOrigin origin{.kind = &kWatchEvent, .watch = watch.name};
  for (const Pattern::End& end : watch.pattern.ends) {
    if (!end.variable.empty()) origin.roles.push_back(end.variable);
  }
  return std::make_shared<const EventOrigin>(std::move(origin));
}

// Raises an event when a tick completes a match of a watch's pattern.
class WatchDetector final : public Detector {
 public:
  // Live, a watch may also search for a share of the time that passes.
  explicit WatchDetector(const DetectorSetup& setup)
      : shared_limits_{.bindings = setup.plan.watches / 4 * 3 / kBytesPerBinding,
                       .memory_bytes = setup.plan.watches / 4,
                       .steps_per_second = setup.live ? kLiveStepsPerSecond : 0},
        memory_bytes_(setup.plan.watches),
        seed_(setup.seed),
        log_(setup.log) {
    Reconfigure(setup.settings);
  }

  // A watch that has not changed remembers what it has reported.
  void Reconfigure(const Settings& settings) override {
    const MutexLock lock(mutex_);
    std::vector<Running> before = std::exchange(running_, {});
    std::vector<std::shared_ptr<const EventOrigin>> origins;
    for (const Watch& watch : settings.watches) {
      const auto same = std::ranges::find_if(
          before, [&](const Running& old) { return old.watcher.watch() == watch; });
      running_.push_back(same == before.end() ? Running(watch, seed_) : std::move(*same));
      origins.push_back(running_.back().origin);
    }
    log_.SetCountedOrigins(kWatchEvent, origins);
    PublishReports();
  }

  void OnTick(const Window& window, const SealedTick& tick) override {
    const MutexLock lock(mutex_);
    if (running_.empty() || tick.kind == SealedTick::Kind::kShed) return;
    for (Running& running : running_) {
      if (tick.kind == SealedTick::Kind::kStartOver) {
        running.watcher = Watcher(running.watcher.watch(), seed_);
        running.sums.CloseBefore(Time::max());
      } else if (tick.kind == SealedTick::Kind::kRewind) {
        running.watcher.Forget();
        running.sums.CloseBefore(Time::max());
      } else {
        running.sums.CloseBefore(tick.start - SummedEvents::kLongest);
        Search(running, window, tick.start);
      }
    }
    PublishReports();
  }

  // The watches only learn what they have reported, so that they do not report it again.
  void OnRepeatedTick(const Window& window, Time tick) override {
    const MutexLock lock(mutex_);
    for (Running& running : running_) {
      running.watcher.Examine(
          window, tick, LimitsOfEach(), [](const Watcher::Firing& /*firing*/) {},
          [](const Watcher::Sum& /*sum*/) {});
      running.watcher.ResetCounters();
    }
  }

  void AddTo(Report& report) const override {
    report.watches = reports_.Get();
    size_t& bytes = report.memory["watches"];
    for (const Report::WatchReport& watch : report.watches) bytes += watch.memory_bytes;
  }

  // Hosts that last matched up to `within` ago may have begun that match `within` earlier.
  Duration LookBack() const override {
    const MutexLock lock(mutex_);
    Duration longest{};
    for (const Running& running : running_)
      longest = std::max(longest, *running.watcher.watch().pattern.within);
    return 2 * longest;
  }

  size_t ReservedBytes() const override {
    const bool has_watches = reports_.With([](const auto& reports) { return !reports.empty(); });
    return has_watches ? memory_bytes_ : 0;
  }

 private:
  struct Running {
    Running(const Watch& watch, uint64_t seed)
        : watcher(watch, seed), origin(OriginOf(watch)), sums(*origin) {}

    Watcher watcher;
    std::shared_ptr<const EventOrigin> origin;
    SummedEvents sums;
  };

  void Search(Running& running, const Window& window, Time tick)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    Watcher& watcher = running.watcher;
    const bool was_within_budget = watcher.counters().ticks_over_budget == 0;
    uint64_t raised = 0;
    const auto fire = [&](const Watcher::Firing& firing) {
      const Event event{.time = tick,
                        .origin = running.origin,
                        .hosts = {firing.hosts.begin(), firing.hosts.end()},
                        .times = {firing.times.begin(), firing.times.end()}};
      log_.Raise(event);
      if (++raised <= kLoggedPerTick) WriteLog(LogLevel::kWarning, LogLineOf(event));
    };
    watcher.Examine(window, tick, LimitsOfEach(), fire,
                    [&](const Watcher::Sum& sum) { running.sums.Add(sum, tick, log_); });
    if (raised > kLoggedPerTick) {
      Log(LogLevel::kWarning, "watch {} fired {} more times at {}; see /v1/events",
          watcher.watch().name, raised - kLoggedPerTick, FormatTime(tick));
    }
    if (was_within_budget && watcher.counters().ticks_over_budget > 0) {
      Log(LogLevel::kWarning, "watch {} went over its budget and may miss matches; narrow it",
          watcher.watch().name);
    }
  }

  Watcher::Limits LimitsOfEach() const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    Watcher::Limits limits = shared_limits_;
    limits.bindings /= running_.size();
    limits.steps_per_second /= running_.size();
    return limits;
  }

  void PublishReports() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    std::vector<Report::WatchReport> reports;
    reports.reserve(running_.size());
    for (const auto& [watcher, origin, sums] : running_) {
      reports.push_back({.name = watcher.watch().name,
                         .counters = watcher.counters(),
                         .memory_bytes = watcher.MemoryBytes()});
    }
    reports_.Set(std::move(reports));
  }

  Watcher::Limits shared_limits_;
  size_t memory_bytes_;
  uint64_t seed_;
  EventLog& log_;
  mutable Mutex mutex_;
  std::vector<Running> running_ ABSL_GUARDED_BY(mutex_);
  Guarded<std::vector<Report::WatchReport>>
      reports_;  // A copy, so that a scrape waits for no search.
};

void AddWatchFields(const Event& event, boost::json::object& fields) {
  fields["watch"] = event.origin->watch;
  fields["hosts"] = HostsByRole(event);
  boost::json::array& times = fields["times"].emplace_array();
  for (const Time time : event.times) times.emplace_back(FormatTime(time));
}

}  // namespace

const EventKind kWatchEvent{.name = "watch",
                            .stored_as = 0,
                            .make_detector = MakeDetector<WatchDetector>,
                            .add_fields = AddWatchFields};

}  // namespace hostgraph
