#include "core/connections/connection.h"

#include <algorithm>

namespace hostgraph {
namespace {

using namespace std::chrono_literals;

// Longer than the two minutes that may lie between two SYNs of one attempt.
constexpr Duration kClosedTcpHold = 150s;
// Longer than the two hours between keepalives.
constexpr Duration kOpenTcpHold = 3h;
// Exporters report a long flow as rarely as every 30 minutes.
constexpr Duration kLongFlowHold = 35min;
constexpr Duration kLongFlow = 10s;

uint32_t LowMicroseconds(Time time) { return static_cast<uint32_t>(time.time_since_epoch() / 1us); }

bool IsOpening(Signal signal) {
  return signal == Signal::kOpened || signal == Signal::kOpenedAndClosed;
}

}  // namespace

std::optional<std::pair<uint8_t, ServerRule>> NamedServer(Signal signal,
                                                          const SightingDetails& details) {
  const uint8_t sender = details.sender;
  const uint8_t receiver = sender ^ 1;
  if (details.claims.sender == Claims::Sender::kClient || signal == Signal::kEchoRequest)
    return {{receiver, ServerRule::kStated}};
  if (details.claims.sender == Claims::Sender::kServer || signal == Signal::kEchoReply)
    return {{sender, ServerRule::kStated}};
  if (signal == Signal::kSyn) return {{receiver, ServerRule::kHandshake}};
  if (signal == Signal::kSynAck) return {{sender, ServerRule::kHandshake}};
  return std::nullopt;
}

Connection::Connection(const Sighting& opening, const SightingDetails& details, uint8_t server,
                       ServerRule rule)
    : last_seen_(opening.last),
      origin_(LowMicroseconds(details.first)),
      rule_(rule),
      server_(server & 1),
      is_tcp_(opening.kind.protocol == protocol::kTcp && opening.kind.has_ports()) {}

bool Connection::IsFollowedBy(const Sighting& sighting, const SightingDetails& details) const {
  const Signal signal = sighting.kind.signal;
  if (details.claims.is_later_share) return false;
  const bool was_silent = details.first - last_seen_ >= kConnectionSilence;
  // A row or sample without flags gives TCP no other way to begin.
  if (!is_tcp_ || (signal == Signal::kOpaque && !Sent(0, kSyn) && !Sent(1, kSyn)))
    return was_silent;
  if (details.first >= expiry()) return true;
  if (details.claims.evidence == Claims::Evidence::kPacket) {
    return signal == Signal::kSyn && IsFollowedBySyn(details.sender, details.sequence);
  }
  // A flow record has no sequence number. Its SYN is new unless it may repeat a failed one.
  const bool opens = signal == Signal::kSyn || signal == Signal::kSynAck || IsOpening(signal);
  return opens && details.first > last_seen_ &&
         (was_silent ||
          (Sent(details.sender, kSyn | kAck | kData) && Sent(client(), kAck | kData)));
}

bool Connection::IsFollowedBySyn(uint8_t sender, uint32_t sequence) const {
  if (has_sequence_ && sender == client()) return sequence != origin_;
  // From the server's end it is a simultaneous open, unless the first call is over or under way.
  if (has_sequence_) return is_closed_ || Sent(client(), kAck | kData);
  // Its answer may have been captured before it.
  return Sent(sender, ~kReset) || Sent(sender ^ 1, ~(kSyn | kReset));
}

void Connection::Add(const Sighting& sighting, const SightingDetails& details) {
  const Signal signal = sighting.kind.signal;
  ReconsiderServer(signal, details);
  if (signal == Signal::kSyn && details.sender == client() &&
      details.claims.evidence == Claims::Evidence::kPacket) {
    origin_ = details.sequence;
    has_sequence_ = true;
  }
  const uint8_t bits = BitsOf(signal);
  if (signal == Signal::kAck && Sent(details.sender, kAck)) NoteRepeatedAck(details.sender);
  sent_[details.sender] |= bits;
  // A SYN that is repeated after a reset may yet be accepted.
  is_closed_ = (bits & (kFin | kReset)) != 0 || (is_closed_ && signal != Signal::kSyn);
  if (details.claims.evidence != Claims::Evidence::kPacket &&
      sighting.last - details.first >= kLongFlow)
    is_long_flow_ = true;
  // The shares of a row may lie far apart, and its FIN belongs to the last.
  if (details.claims.has_later_shares) {
    is_long_flow_ = true;
    is_closed_ = false;
  }
  Refresh(sighting, details.sender);
}

void Connection::Refresh(const Sighting& sighting, uint8_t sender) {
  last_seen_ = std::max(last_seen_, sighting.last);
  if (sighting.kind.signal == Signal::kAck && sighting.traffic.packets > 1) NoteRepeatedAck(sender);
}

void Connection::ReconsiderServer(Signal signal, const SightingDetails& details) {
  const uint8_t sender = details.sender;
  // Firewalls often deny a late packet of either end, so a denial names a server only as long as
  // nothing else is known.
  const bool only_denied = ((sent_[0] | sent_[1]) & ~kStopped) == 0;
  if (signal == Signal::kDenied) return;
  if (const auto named = NamedServer(signal, details)) {
    if (named->second >= rule_ && !only_denied) return;
    server_ = named->first & 1;
    rule_ = named->second;
    return;
  }
  // The two directions may be reported in either order, so their starts tell who was first. In TCP
  // that counts only if both have their SYN.
  const bool is_first_reply = sent_[sender] == 0 && sent_[sender ^ 1] != 0;
  const bool starts_decide =
      rule_ == ServerRule::kFirstSender ||
      (rule_ == ServerRule::kLowerPort && IsOpening(signal) && Sent(sender ^ 1, kSyn));
  const auto later_by = static_cast<int32_t>(LowMicroseconds(details.first) - origin_);
  if (is_first_reply && starts_decide && later_by != 0)
    server_ = (later_by > 0 ? sender : sender ^ 1) & 1;
}

// On a one-way tap the client alone shows that it got through. A single bare acknowledgement is how
// scanners ping, and several that met only a reset are a scan too.
bool Connection::ClientGotThrough() const {
  if (Sent(client(), kData) || (Sent(client(), kAck) && Sent(client(), kSyn))) return true;
  const bool went_on = Sent(client(), kFin) || ((repeated_acks_ >> client()) & 1) != 0;
  return went_on && !WasTurnedAway();
}

Outcome Connection::outcome() const {
  if (Sent(server_, kSyn | kAck | kData | kProbe)) return Outcome::kAnswered;
  if (is_tcp_ && ClientGotThrough()) return Outcome::kAnswered;
  if (WasTurnedAway()) return Outcome::kRefused;
  const bool has_called = Sent(client(), kSyn | kAck | kData | kProbe);
  return has_called && !Sent(server_, kOpaque) ? Outcome::kUnanswered : Outcome::kUnknown;
}

bool Connection::TakeCount() {
  const bool only_says_goodbye = Sent(client(), kFin) && !Sent(client(), kSyn | kData | kOpaque);
  if (is_counted_ || only_says_goodbye) return false;
  is_counted_ = true;
  return true;
}

Time Connection::expiry() const {
  const bool is_open = is_tcp_ && !is_closed_ && Sent(client(), kAck | kData);
  if (is_open) return last_seen_ + kOpenTcpHold;
  if (is_long_flow_ && !is_closed_) return last_seen_ + kLongFlowHold;
  return last_seen_ + (is_tcp_ ? kClosedTcpHold : kConnectionSilence);
}

uint8_t Connection::BitsOf(Signal signal) {
  switch (signal) {
    case Signal::kSyn:
    case Signal::kSynAck:
      return kSyn;
    case Signal::kAck:
      return kAck;
    case Signal::kFin:
      return kAck | kFin;
    case Signal::kReset:
      return kReset;
    case Signal::kProbe:
      return kProbe;
    case Signal::kOpened:
      return kSyn | kAck;
    case Signal::kOpenedAndClosed:
      return kSyn | kAck | kFin;
    case Signal::kOpaque:
      return kOpaque;
    case Signal::kDenied:
    case Signal::kUnreachable:
      return kStopped;
    default:
      return kData;
  }
}

}  // namespace hostgraph
