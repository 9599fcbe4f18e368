#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/model/result.h"
#include "daemon/inputs/files/byte_stream.h"
#include "daemon/inputs/frames/frame_decoder.h"

namespace hostgraph {

class SessionTable;

struct ReadOptions {
  static constexpr size_t kMaxFrameBytes = MiB(1);

  // The same, but so that reading leaves no trace: no warning, and nothing learned of exporters,
  // sessions or names.
  ReadOptions ForLookingAhead() const {
    ReadOptions quiet = *this;
    quiet.decoding.flow_ports.clear();
    quiet.decoding.flows = nullptr;
    quiet.decoding.warn = IgnoreWarning;
    quiet.decoding.names = nullptr;
    quiet.sessions = nullptr;
    quiet.name_format = nullptr;
    return quiet;
  }

  std::string filter{};
  size_t block_bytes = KiB(256);
  size_t scratch_bytes = MiB(128);  // For unpacking and parsing.
  size_t sort_bytes = MiB(128);     // For sorting its packets.
  DecodeOptions decoding{};
  std::function<void(std::string_view)> name_format{};  // Is told each format that is recognised.

  // For logs.
  Settings::EdgeList edge_list{};
  std::shared_ptr<SessionTable> sessions{};  // Shared, because a session may span files.
  uint16_t observer = 0;                     // Of the rows that name none.
  bool is_followed = false;                  // Its lines come one by one, so none is held back.
  bool is_in_folder = false;                 // Nobody has said that it holds traffic.
  // Is told what a file's dates have shown, which a second reading can then start from.
  std::function<void(Settings::EdgeList::DateOrder)> note_date_order{};
};

// The packets of one file, as they are stored.
class PacketReader {
 public:
  PacketReader() = default;
  PacketReader(const PacketReader&) = delete;
  PacketReader& operator=(const PacketReader&) = delete;
  virtual ~PacketReader() = default;

  // Adds to `batch` until it is full, or more would mean waiting. Returns whether more may follow.
  // Damage ends the file with a warning.
  virtual bool Read(PacketBatch& batch) = 0;

  // The packets of a log stand for whole flows, and are in no order.
  virtual bool IsLog() const { return false; }
};

}  // namespace hostgraph
