#include "daemon/system/memory_plan.h"

#include <algorithm>

namespace hostgraph {
namespace {

// Code, libraries, stacks and what malloc keeps.
constexpr size_t kProgramBytes = MiB(20);
constexpr size_t kConnectionBytes = KiB(4);

// Enough for what gzip, bzip2, xz and zstd write by default.
constexpr size_t kLeastUnpackingBytes = MiB(9);

// A file can wait, so a longer queue would only cost memory.
constexpr size_t kReplayQueueBytes = MiB(4);

}  // namespace

MemoryPlan MemoryPlan::For(const Settings& settings, size_t files, size_t loaded_bytes) {
  const size_t limit = settings.memory_limit;
  const size_t sockets =
      std::max<size_t>(settings.capture.interfaces.size() * settings.capture.threads, 1);
  const size_t followers = files > 0 ? 0 : settings.follow.size();
  const size_t collectors = settings.flows.listen.size() + followers;
  MemoryPlan plan{
      .source_buffer = files > 0 ? std::clamp(limit / 32 / files, KiB(16), KiB(256))
                                 : settings.capture.buffer.value_or(
                                       std::clamp(limit / 16 / sockets, MiB(1), MiB(32))),
      .file_scratch =
          std::max(files > 0 ? limit / 16 / std::min<size_t>(files, 8) : 0, kLeastUnpackingBytes),
      .file_sorting = files > 0 ? std::max(limit / 16 / files, KiB(64)) : 0,
      .flow_state = std::clamp(limit / 32 / std::max<size_t>(collectors, 1), MiB(1), MiB(64)),
      .open_ticks = limit / 8,
      .connections = limit / 32,
      .copies = settings.deduplicate ? limit / 16 : std::min(limit / 256, MiB(4)),
      .learnt_names = std::min(limit / 32, MiB(256)),
      .tick_queue = files > 0 ? std::min(limit / 16, kReplayQueueBytes) : limit / 16,
      .queries = std::max(limit / 8, std::min(limit / 4 - MiB(6), MiB(32))),
      .history = settings.history.dir.empty() ? 0 : limit / 8,
      .history_queue =
          settings.history.dir.empty() ? 0 : std::min(limit / 32, MiB(files > 0 ? 32 : 256)),
      .sums = settings.history.dir.empty() ? 0 : std::min(limit / 64, MiB(64)),
      .archive_batch = settings.archive.url.empty() ? 0 : std::min(limit / 20, MiB(128)),
      .archive_queue =
          settings.archive.url.empty() || !settings.history.dir.empty() ? 0 : limit / 16,
      .events = std::min(limit / 12, MiB(40)),
      .watches = std::min(limit / 32, MiB(64)),
      .names = limit / 8,
  };
  // The queue takes one tick of any size, which is at most a quarter of what the open ticks may
  // hold.
  const size_t others = kProgramBytes + (settings.http.max_connections * kConnectionBytes) +
                        (plan.source_buffer * (files > 0 ? files : sockets)) + plan.open_ticks +
                        (plan.open_ticks / 4) + plan.connections + plan.copies + plan.learnt_names +
                        loaded_bytes + plan.queries + plan.history + plan.history_queue +
                        plan.sums + plan.archive_batch + plan.archive_queue +
                        (plan.flow_state * collectors) + (plan.file_scratch * followers) +
                        (files > 0 ? limit / 16 : 0);
  // A window with less than this would take no record at all.
  const size_t least =
      MiB(8) + settings.summary.epoch_memory + (settings.watches.empty() ? 0 : plan.watches);
  plan.graph = std::max(limit - std::min(others, limit), least);
  plan.summaries = std::min(limit / 4, plan.graph / 2);
  return plan;
}

}  // namespace hostgraph
