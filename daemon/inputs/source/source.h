#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "config/settings.h"
#include "core/model/gaps.h"
#include "core/model/packet.h"
#include "core/model/result.h"
#include "core/names/name_sink.h"
#include "daemon/inputs/source/row_sink.h"
#include "daemon/inputs/source/source_table.h"
#include "daemon/system/memory_plan.h"
#include "daemon/system/stop_signal.h"

namespace hostgraph {

// Takes the packets of all sources. Thread-safe.
class PacketSink {
 public:
  PacketSink() = default;
  PacketSink(const PacketSink&) = delete;
  PacketSink& operator=(const PacketSink&) = delete;
  virtual ~PacketSink() = default;

  // Waits while the graph is behind.
  virtual void Add(std::span<const Packet> packets) = 0;

  // Tells of time for which a source has missed traffic.
  virtual void NoteGap(Gap gap) = 0;
};

// Whatever brings traffic: an interface, a port for flow exports, the files of a replay. Each runs
// on a thread of its own, hands its packets to the sink, and counts in its SourceStatus.
class Source {
 public:
  Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  // Before the daemon serves. A failure keeps it from starting, unless this source can start as
  // down and another one opens.
  virtual Result<> Open() = 0;
  virtual bool can_start_down() const { return false; }

  // After Open has failed for `cause`. Run then keeps trying.
  virtual void StartDown(const std::string& /*cause*/) {}

  // Returns when the traffic has ended, or when the stop signal is raised and what had arrived is
  // delivered. A failure ends the daemon.
  virtual Result<> Run() = 0;

  // Not empty for a followed log, which runs only once the history's bookmarks are in the sink.
  virtual std::string bookmark_name() const { return {}; }

  // Whether it is still reading what was there when it began to run. For any thread.
  virtual bool is_catching_up() const { return false; }

  // At most 15 characters.
  virtual const char* thread_name() const = 0;
};

using Sources = std::vector<std::unique_ptr<Source>>;

// What sources are made from. All but the settings outlive them.
struct SourceSetup {
  const Settings& settings;
  const MemoryPlan& plan;
  SourceTable& table;
  PacketSink& sink;
  RowSink& rows;
  const StopSignal& stop;
  NameSink* names = nullptr;  // Null if nothing is to be learned.
};

}  // namespace hostgraph
