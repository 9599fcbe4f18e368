#include "daemon/inputs/files/packet_sorter.h"

#include <optional>
#include <string>

namespace hostgraph {
namespace {

std::string Unsortable(const std::string& cause) {
  return "it is too long to sort in memory, and " + cause;
}

}  // namespace

Result<> PacketSorter::Add(const Packet& packet) { return sort_.Add(packet).map_error(Unsortable); }

Result<> PacketSorter::Finish() { return sort_.Finish().map_error(Unsortable); }

Result<bool> PacketSorter::Fill(PacketBatch& batch) {
  while (!batch.full()) {
    const auto next = sort_.Next();
    if (!next) return tl::unexpected(Unsortable(next.error()));
    const std::optional<Packet>& packet = *next;
    if (!packet) {
      sort_ = Sort(SortRoom());  // Frees its memory and its file.
      return false;
    }
    batch.packets.push_back(*packet);
    ++batch.frames;
  }
  return true;
}

}  // namespace hostgraph
