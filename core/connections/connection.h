#pragma once

#include <array>
#include <optional>

#include "core/connections/sighting.h"

namespace hostgraph {

// Why an end is taken for the server. An earlier reason beats a later one.
enum class ServerRule : uint8_t {
  kStated,
  kHandshake,
  kGroupAddress,
  kKnownService,
  kLowerPort,
  kFirstSender,
};

// What has been seen of one connection. Its two ends are numbered 0 and 1.
class Connection {
 public:
  Connection() = default;
  // `opening` is its first sighting, which still has to be added.
  Connection(const Sighting& opening, const SightingDetails& details, uint8_t server,
             ServerRule rule);

  // Whether the sighting belongs to a later connection between the same ports.
  bool IsFollowedBy(const Sighting& sighting, const SightingDetails& details) const;

  void Add(const Sighting& sighting, const SightingDetails& details);

  // A sighting that was added may have had more packets since.
  void Refresh(const Sighting& sighting, uint8_t sender);

  Outcome outcome() const;

  bool WasDenied() const { return Sent(client(), kStopped) && outcome() == Outcome::kRefused; }

  // Whether that end has done more than turn away what came to it unasked.
  bool IsCaller(uint8_t end) const { return end != server_ && (sent_[end] & ~kReset) != 0; }

  // True once, for the first of the client's sightings that it is asked about. A client that has
  // only said goodbye is the tail of a connection that was counted before, or never seen.
  bool TakeCount();

  bool HasAcceptedHandshake() const {
    return is_tcp_ && rule_ <= ServerRule::kHandshake && Sent(server_, kSyn) &&
           Sent(client(), kSyn);
  }

  // Answered, and in TCP also taken up by the client. A SYN flood's are not, even if its victim
  // answers them.
  bool IsEstablished() const {
    return outcome() == Outcome::kAnswered && (!is_tcp_ || Sent(client(), kAck | kData));
  }

  // After this time without traffic, nothing more is expected of it.
  Time expiry() const;

  uint8_t server() const { return server_; }
  Time last_seen() const { return last_seen_; }

 private:
  // What an end has sent.
  static constexpr uint8_t kSyn = 1;
  static constexpr uint8_t kAck = 2;
  static constexpr uint8_t kData = 4;
  static constexpr uint8_t kFin = 8;
  static constexpr uint8_t kReset = 16;
  static constexpr uint8_t kProbe = 32;
  static constexpr uint8_t kOpaque = 64;
  static constexpr uint8_t kStopped = 128;  // By a firewall, or as unreachable.

  static uint8_t BitsOf(Signal signal);
  uint8_t client() const { return server_ ^ 1; }
  bool Sent(uint8_t end, int any_of) const { return (sent_[end] & any_of) != 0; }
  bool IsFollowedBySyn(uint8_t sender, uint32_t sequence) const;
  void NoteRepeatedAck(uint8_t end) { repeated_acks_ = (repeated_acks_ | (1U << end)) & 3U; }
  bool ClientGotThrough() const;
  bool WasTurnedAway() const {
    return Sent(server_, kReset | kStopped) || Sent(client(), kStopped);
  }
  void ReconsiderServer(Signal signal, const SightingDetails& details);

  Time last_seen_;
  // Once the client's SYN was captured, its sequence number. Until then, the low bits of the start
  // in microseconds.
  uint32_t origin_ = 0;
  std::array<uint8_t, 2> sent_{};
  ServerRule rule_ = ServerRule::kFirstSender;
  uint8_t server_ : 1 = 0;
  bool is_tcp_ : 1 = false;
  bool has_sequence_ : 1 = false;
  bool is_closed_ : 1 = false;
  bool is_counted_ : 1 = false;
  bool is_long_flow_ : 1 = false;
  uint8_t repeated_acks_ : 2 = 0;  // A bit for each end that has sent more than one bare ACK.
};

static_assert(sizeof(Connection) == 16);

// The server, if the input or a handshake packet names it.
std::optional<std::pair<uint8_t, ServerRule>> NamedServer(Signal signal,
                                                          const SightingDetails& details);

}  // namespace hostgraph
