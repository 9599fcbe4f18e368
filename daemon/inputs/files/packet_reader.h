#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/model/result.h"
#include "daemon/inputs/files/byte_stream.h"
#include "daemon/inputs/frames/frame_decoder.h"

namespace hostgraph {

struct ReadOptions {
  static constexpr size_t kMaxFrameBytes = MiB(1);

  std::string filter{};
  size_t block_bytes = KiB(256);
  size_t scratch_bytes = MiB(128);  // For unpacking.
  size_t sort_bytes = MiB(128);     // For sorting an edge list.
  DecodeOptions decoding{};
  std::optional<Duration> utc_offset{};  // Of the times in an edge list that name no zone.
};

// The packets of one file, in time order as far as the file allows.
class PacketReader {
 public:
  PacketReader() = default;
  PacketReader(const PacketReader&) = delete;
  PacketReader& operator=(const PacketReader&) = delete;
  virtual ~PacketReader() = default;

  // Adds to `batch` until it is full, or more would mean waiting. Returns whether more may follow.
  // Damage ends the file with a warning.
  virtual bool Read(PacketBatch& batch) = 0;

  // Whether it has to go through the whole file before it can give the first packet.
  virtual bool ReadsAhead() const { return false; }
};

}  // namespace hostgraph
