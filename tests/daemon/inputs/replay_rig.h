#pragma once

#include <string>
#include <vector>

#include "daemon/inputs/replay.h"
#include "tests/support/plain_graph.h"
#include "tests/support/scratch.h"

namespace hostgraph {

// Replays file contents into a plain list of records.
struct Replayed {
  explicit Replayed(const std::vector<std::string>& contents, const ReadOptions& reading = {},
                    bool stores_ticks = false) {
    const Scratch scratch;
    Replay::Options options{
        .paths = {}, .speed = {}, .reading = reading, .stores_ticks = stores_ticks};
    for (const std::string& content : contents) {
      options.paths.push_back(scratch.Write(std::to_string(options.paths.size()), content));
    }
    SourceTable table(reading.decoding.fingerprints == Fingerprints::kAll);
    const StopSignal stop;
    const auto take = [this](const SealedTick& tick) {
      if (tick.kind == SealedTick::Kind::kStartOver) {
        graph.rows.clear();
        ++starts;
      }
      graph.Add(tick);
      gaps.Add(tick.gaps);
    };
    Intake intake({}, take, table);
    Replay replay(options, table, intake, stop);
    Result<> done = replay.Open();
    if (done) done = replay.Run();
    intake.Flush();
    error = done ? "" : done.error();
    sources = table.Reports();
  }

  const SourceReport& source() const { return sources.front(); }

  PlainGraph graph;
  GapList gaps;
  int starts = 1;
  std::vector<SourceReport> sources;
  std::string error;
};

}  // namespace hostgraph
