#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/model/time.h"
#include "core/names/name_sink.h"

namespace hostgraph {

// Keeps a stray time stamp from dating a name. What a packet says after a leap in time is held back
// until the next packet shows whether time has really leapt.
class StampGuard final : public NameSink {
 public:
  static constexpr Duration kLeap = std::chrono::days(1);

  explicit StampGuard(NameSink& sink) : sink_(sink) {}
  ~StampGuard() override;

  // Before each packet's claims. Unlike other sinks, it is for one thread.
  void BeginPacket(Time time);

  void Add(const NameClaim& claim) override;
  void Add(const MacClaim& claim) override;
  void NoteUnfinished() override { sink_.NoteUnfinished(); }

 private:
  void Release(Time time);

  NameSink& sink_;
  std::optional<Time> believed_;
  std::optional<Time> doubted_;
  std::vector<std::pair<NameClaim, std::string>> held_names_;  // Each with its name's text.
  std::vector<MacClaim> held_macs_;
};

}  // namespace hostgraph
