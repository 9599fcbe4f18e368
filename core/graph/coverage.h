#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/time.h"

namespace hostgraph {

// Why an answer is not whole.
enum class Shortfall : uint8_t {
  kExpired,    // It asks for traffic that has aged out.
  kShed,       // Memory pressure cost part of the range.
  kUnsaved,    // Part of the range could not be written to disk.
  kTimeLimit,  // The search was cut short.
  kYielded,    // The search was cut short because live traffic was waiting.
  kAbandoned,  // The search was cut short because nobody waits for it.
  kUnsent,     // A sensor lost part of the range before the archive had it.
};

// What a tier can say about the time that a question asks for.
struct Coverage {
  TimeRange range = kNoTime;
  std::optional<Shortfall> shortfall{};
};

// Remembers which traffic a tier has let go, so that no answer about it passes as whole.
class LossLog {
 public:
  // Traffic before `start` is past the tier's age limit.
  void AgeOut(Time start);

  void NoteExpired(TimeRange range) { expired_ = expired_.Hull(range); }
  void NoteShed(TimeRange range);
  void NoteUnsaved(TimeRange range) { unsaved_.push_back(range); }

  // Time from `start` on is going to happen again.
  void Rewind(Time start);

  // `held` is the time that the tier has traffic for.
  Coverage Cover(TimeRange asked, TimeRange held) const;

 private:
  // Beyond this many, the oldest two ranges are joined. That can only mark too much as lost.
  static constexpr size_t kMaxShedRanges = 1024;

  TimeRange expired_ = kNoTime;
  std::vector<TimeRange> unsaved_;
  std::vector<TimeRange> shed_;  // Within the age limit; sorted, and apart.
};

}  // namespace hostgraph
