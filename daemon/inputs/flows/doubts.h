#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/model/address.h"
#include "daemon/inputs/source/packet_batch.h"

namespace hostgraph {

// Why an exporter's counts may be wrong.
enum class Doubt : uint8_t {
  kUnknownRate,
  kLateRate,
  kGuessedRate,
  kNewestRate,
  kReversedRate,
  kMaybeReversedRate,
  kSecondCounters,
  kNoBytes,
};

// Warns once of each doubt about an exporter.
class Doubts {
 public:
  // For each kind of doubt. A source has room for few warnings, and needs it for others too.
  static constexpr size_t kMaxExporters = 2;

  void Raise(Doubt doubt, Address exporter, PacketBatch& batch);

 private:
  std::array<std::vector<Address>, static_cast<size_t>(Doubt::kNoBytes) + 1> named_;
};

}  // namespace hostgraph
