#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/gaps.h"
#include "core/model/time.h"

namespace hostgraph {

// What a tier can say about the time that a question asks for.
struct Coverage {
  TimeRange range = kNoTime;
  std::optional<Shortfall> shortfall{};
};

// Remembers which traffic a tier has let go or never had, so that no answer about it passes as
// whole.
class LossLog {
 public:
  // Traffic before `start` is past the tier's age limit.
  void AgeOut(Time start);

  void NoteExpired(TimeRange range) { expired_ = expired_.Hull(range); }
  void NoteShed(TimeRange range) { gaps_.Add({.range = range, .reason = Shortfall::kShed}); }
  void NoteGaps(const GapList& gaps) { gaps_.Add(gaps); }

  // Time from `start` on is going to happen again.
  void Rewind(Time start);

  // Whether it once had traffic of `range`, or would have but for memory.
  bool HasLetGo(TimeRange range) const;

  // `held` is the time that the tier has traffic for.
  Coverage Cover(TimeRange asked, TimeRange held) const;

 private:
  TimeRange expired_ = kNoTime;
  GapList gaps_;
};

}  // namespace hostgraph
