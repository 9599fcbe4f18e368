#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "core/graph/stray_filter.h"
#include "core/graph/tick_batcher.h"
#include "daemon/inputs/files/packet_reader.h"

// What the fuzz targets share.
namespace hostgraph::fuzz {

inline constexpr uint16_t kFlowPort = 2055;
inline constexpr Time kNow{std::chrono::seconds(1'700'000'000)};

// Aborts unless it holds.
void Require(bool holds, std::string_view claim);

// Takes packets as far as a replay does before the graph. Aborts if one has a time that sources
// must not hand over, or if the sealed ticks do not add up to the packets.
class PacketCheck {
 public:
  // Clears the batch.
  void Take(PacketBatch& batch);
  void Finish();

 private:
  void Book(std::span<const Packet> packets);

  StrayFilter strays_{{}};
  std::optional<TickBatcher> batcher_;  // Made late, because most inputs give no packet.
  Traffic unsealed_;
};

// Aborts on a claim that no parser should make.
NameSink& ClaimCheck();

// Opens tunnels, and reads what goes to kFlowPort as flow exports.
DecodeOptions Unwrapping();

// Reads a file that arrives `chunk_bytes` at a time.
void ReadFile(std::span<const uint8_t> file, size_t chunk_bytes, const ReadOptions& options);

// Reads text with the options that the bits of `choice` pick.
void ReadLog(std::span<const uint8_t> text, uint8_t choice);

}  // namespace hostgraph::fuzz
