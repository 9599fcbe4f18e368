#include "daemon/inputs/names/neighbours.h"

#include <cstddef>
#include <cstdint>

#include "daemon/inputs/names/field_reader.h"

namespace hostgraph {

void LearnFromArp(std::string_view message, const Statement& says) {
  constexpr uint32_t kV4AndLengths = 0x08000604;
  constexpr uint16_t kRequest = 1;
  constexpr uint16_t kReply = 2;
  FieldReader reader(message);
  reader.Skip(2);
  if (reader.U32() != kV4AndLengths) return;
  const uint16_t operation = reader.U16();
  const auto mac = MacOfBytes(reader.Bytes(6));
  const Address host = reader.V4();
  if (mac && (operation == kRequest || operation == kReply)) says.Mac(host, *mac);
}

void LearnFromNeighbourDiscovery(std::string_view message, const Statement& says) {
  enum Type : uint8_t {
    kRouterSolicitation = 133,
    kRouterAdvertisement,
    kNeighbourSolicitation,
    kNeighbourAdvertisement
  };
  enum Option : uint8_t { kOfSource = 1, kOfTarget = 2 };

  FieldReader reader(message);
  const uint8_t type = reader.U8();
  if (type < kRouterSolicitation || type > kNeighbourAdvertisement) return;
  reader.Skip(type == kRouterAdvertisement ? 15 : 7);
  const Address target = type >= kNeighbourSolicitation ? reader.V6() : Address();
  const bool is_about_target = type == kNeighbourAdvertisement;
  while (reader.has_more()) {
    const uint8_t option = reader.U8();
    const size_t length = size_t{8} * reader.U8();
    if (length == 0) return;
    const auto mac = MacOfBytes(reader.Bytes(length - 2));
    if (mac && !reader.is_cut() && option == (is_about_target ? kOfTarget : kOfSource))
      says.Mac(is_about_target ? target : says.speaker, *mac);
  }
}

}  // namespace hostgraph
