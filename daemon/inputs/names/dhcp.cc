#include "daemon/inputs/names/dhcp.h"

#include <optional>
#include <string>

#include "core/structures/hash.h"
#include "daemon/inputs/names/dns_message.h"
#include "daemon/inputs/names/field_reader.h"

namespace hostgraph {
namespace {

struct DhcpMessage {
  enum class Type : uint8_t { kNone = 0, kDiscover = 1, kRequest = 3, kAck = 5, kInform = 8 };

  Type type = Type::kNone;
  uint64_t exchange = 0;
  Address held{};  // By the client already.
  Address given{};
  std::optional<MacAddress> mac{};
  DhcpNames names{};
};

// Some clients end a text as C does.
std::string TextOfOption(std::string_view value) {
  return std::string(value.substr(0, value.find('\0')));
}

// RFC 4702
std::string FullNameOfOption(std::string_view value) {
  constexpr uint8_t kHasLabels = 0x04;
  FieldReader reader(value);
  const uint8_t flags = reader.U8();
  reader.Skip(2);
  return (flags & kHasLabels) != 0 ? DnsNameInOption(reader.rest()) : TextOfOption(reader.rest());
}

void ReadDhcpOptions(FieldReader options, DhcpMessage& message) {
  enum Option : uint8_t { kPad = 0, kHostName = 12, kType = 53, kFullName = 81, kEnd = 255 };
  while (options.has_more()) {
    const uint8_t code = options.U8();
    if (code == kPad) continue;
    const std::string_view value = options.Bytes(options.U8());
    if (code == kEnd || options.is_cut()) return;
    if (code == kType) message.type = static_cast<DhcpMessage::Type>(FieldReader(value).U8());
    if (code == kHostName) message.names.host_name = TextOfOption(value);
    if (code == kFullName) message.names.full_name = FullNameOfOption(value);
  }
}

DhcpMessage ParseDhcp(std::string_view bytes) {
  constexpr uint16_t kEthernetAddresses = 0x0106;  // Their type and length.
  constexpr size_t kFromMacToCookie = 202;
  constexpr uint32_t kCookie = 0x63825363;

  DhcpMessage message;
  FieldReader reader(bytes);
  reader.Skip(1);
  const bool has_mac = reader.U16() == kEthernetAddresses;
  reader.Skip(1);
  const uint32_t transaction = reader.U32();
  reader.Skip(4);
  message.held = reader.V4();
  message.given = reader.V4();
  reader.Skip(8);
  const std::string_view client = reader.Bytes(6);
  if (has_mac) message.mac = MacOfBytes(client);
  message.exchange = Hasher::Scramble(FieldReader(client).Number(6)) + transaction;
  reader.Skip(kFromMacToCookie);
  if (reader.U32() == kCookie) ReadDhcpOptions(reader, message);
  return message;
}

}  // namespace

void LearnFromDhcp(std::string_view message, DhcpExchanges& exchanges, const Statement& says) {
  using enum DhcpMessage::Type;
  const DhcpMessage dhcp = ParseDhcp(message);
  Address host = dhcp.held;
  if (dhcp.type == kAck) {
    if (IsHostAddress(dhcp.given)) host = dhcp.given;
    exchanges.Acknowledge(dhcp.exchange, host, says);
  } else if (dhcp.type == kDiscover || dhcp.type == kRequest || dhcp.type == kInform) {
    exchanges.Request(dhcp.exchange, dhcp.names, says);
    if (host != says.speaker) return;
  } else {
    return;
  }
  dhcp.names.GiveTo(host, says);
  if (dhcp.mac) says.Mac(host, *dhcp.mac);
}

}  // namespace hostgraph
