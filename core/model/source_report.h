#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "core/model/traffic.h"

namespace hostgraph {

// One counter for each value of an enum, whose names are NamesOf(Reason).
template <typename Reason>
class CountsBy {
 public:
  uint64_t& operator[](Reason reason) { return counts_[static_cast<size_t>(reason)]; }
  uint64_t operator[](Reason reason) const { return counts_[static_cast<size_t>(reason)]; }

  CountsBy& operator+=(const CountsBy& other) {
    for (size_t i = 0; i < counts_.size(); ++i) counts_[i] += other.counts_[i];
    return *this;
  }

  // Calls `visit(name, count)`.
  template <typename Visitor>
  void ForEach(Visitor visit) const {
    for (size_t i = 0; i < counts_.size(); ++i) visit(kNames[i], counts_[i]);
  }

 private:
  static constexpr auto kNames = NamesOf(Reason{});

  std::array<uint64_t, kNames.size()> counts_{};
};

// Why a frame, flow or row that was read is not counted.
enum class Skip : uint8_t {
  kNotIp,
  kTruncated,
  kMalformed,
  kUnknownLink,
  kFiltered,
  kEncrypted,
  kNotAllowed,
  kNoTemplate,
  kNoTraffic,
  kBadRow,
  kDuplicate,
};

constexpr auto NamesOf(Skip /*tag*/) {
  return std::to_array<std::string_view>({"not_ip", "truncated", "malformed", "unknown_link",
                                          "filtered", "encrypted", "not_allowed", "no_template",
                                          "no_traffic", "bad_row", "duplicate"});
}

// Where a packet was lost before it could be read.
enum class Drop : uint8_t { kKernelBuffer, kInterface, kSequenceGap };

constexpr auto NamesOf(Drop /*tag*/) {
  return std::to_array<std::string_view>({"kernel_buffer", "interface", "sequence_gap"});
}

// What happened while flow exports were decoded.
enum class FlowEvent : uint8_t {
  kDatagram,
  kRecord,
  kUnknownRate,
  kHeldSet,
  kForgottenTemplate,
  kForgottenFlow,
  kMissedDatagram,
  kMissedRecord,
};

constexpr auto NamesOf(FlowEvent /*tag*/) {
  return std::to_array<std::string_view>({"datagrams", "records", "unknown_rate_records",
                                          "held_sets", "forgotten_templates", "forgotten_totals",
                                          "missed_datagrams", "missed_records"});
}

enum class SourceState : uint8_t { kReading, kDone, kLive, kDown };

constexpr auto NamesOf(SourceState /*tag*/) {
  return std::to_array<std::string_view>({"reading", "done", "live", "down"});
}

template <typename Enum>
constexpr std::string_view NameOf(Enum value) {
  return NamesOf(value)[static_cast<size_t>(value)];
}

// What became of everything that one interface, port or file delivered.
struct SourceReport {
  std::string name;  // Printable, and unique.
  std::string_view kind;
  SourceState state = SourceState::kReading;
  std::string format{};  // Those recognised in its files, with commas between.
  std::string warning{};
  Traffic traffic{};
  uint64_t late = 0;
  CountsBy<Skip> skipped{};
  CountsBy<Drop> dropped{};
  CountsBy<FlowEvent> flows{};
};

}  // namespace hostgraph
