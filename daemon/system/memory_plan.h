#pragma once

#include <cstddef>

#include "config/settings.h"

namespace hostgraph {

// How memory_limit is divided. Each part keeps to its own share, so their sum keeps to the limit.
struct MemoryPlan {
  // For a replay, `files` is how many it has. Zero means live. `loaded_bytes` are taken already, by
  // the inventory and the MaxMind databases.
  static MemoryPlan For(const Settings& settings, size_t files, size_t loaded_bytes = 0);

  size_t source_buffer = 0;  // For each capture thread or file.
  size_t file_scratch = 0;   // For unpacking a file.
  size_t file_sorting = 0;   // For each file. The logs among them are sorted together.
  size_t flow_state = 0;     // For each port that takes flows, and each path that is followed.
  size_t open_ticks = 0;
  size_t connections = 0;
  size_t copies = 0;        // For what was seen lately. Without deduplicate, a sample of it.
  size_t learnt_names = 0;  // What traffic has said about hosts.
  size_t tick_queue = 0;
  size_t queries = 0;
  size_t history = 0;
  size_t history_queue = 0;
  size_t sums = 0;  // For making one.
  size_t archive_batch = 0;
  size_t archive_queue = 0;  // Where there is no history to read from.

  // The window has what these four leave of `graph`.
  size_t graph = 0;
  size_t summaries = 0;
  size_t events = 0;
  size_t watches = 0;
  size_t names = 0;
};

}  // namespace hostgraph
