#include "daemon/inputs/names/tls_streams.h"

#include <utility>

#include "core/structures/hash.h"
#include "daemon/inputs/names/tls.h"

namespace hostgraph {
namespace {

uint64_t HashOfConnection(const Packet& packet) {
  static const Hasher hasher(/*seed=*/0);  // A collision costs no time, and at most a name.
  return hasher(packet.src.high, packet.src.low, packet.dst.high, packet.dst.low,
                Join(packet.src_port, packet.dst_port));
}

bool AsksProxyToConnect(std::string_view payload) {
  constexpr size_t kLongestSocksRequest = 262;
  const bool is_socks = payload.starts_with("\5\1") || payload.starts_with("\4\1");
  return payload.starts_with("CONNECT ") || (is_socks && payload.size() <= kLongestSocksRequest);
}

}  // namespace

void TlsStreams::Add(const Packet& packet, uint32_t sequence, std::string_view payload,
                     const Statement& says) {
  const uint64_t connection = HashOfConnection(packet);
  uint64_t& proxied = proxied_[connection % kProxiedConnections];
  Unfinished& unfinished = unfinished_[packet.src_port % kUnfinishedHellos];

  std::string joined;
  std::string_view stream = payload;
  if (unfinished.connection == connection && unfinished.next_sequence == sequence) {
    joined = std::exchange(unfinished, {}).bytes;
    stream = joined.append(payload.substr(0, kLongestHello - joined.size()));
  } else if (AsksProxyToConnect(payload)) {
    proxied = connection;
  }
  if (proxied == connection) return;

  const ClientHello hello = ClientHello::Parse(stream);
  if (hello.needs_more && stream.size() >= kLongestHello) {
    says.sink.NoteUnfinished();
  } else if (hello.needs_more) {
    if (!unfinished.bytes.empty()) says.sink.NoteUnfinished();
    // After a segment that was captured in part, none has this number.
    unfinished = {.connection = connection,
                  .next_sequence = sequence + static_cast<uint32_t>(payload.size()),
                  .bytes = std::string(stream)};
  } else if (!hello.server_name.empty()) {
    NameTlsServer({.address = packet.dst, .port = packet.dst_port}, hello.server_name, says);
  }
}

}  // namespace hostgraph
