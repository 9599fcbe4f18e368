#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <vector>

#include "core/model/sealed_tick.h"
#include "tests/support/values.h"

namespace hostgraph {

// The rules of docs/connections.md for captured packets, written as plainly as can be: it keeps
// every packet, and works each answer out afresh. It knows ports 22 and 53, and never forgets.
class PlainTracker {
 public:
  using Key = std::tuple<Time, Address, Address, Label>;

  // The packets are in time order.
  static std::map<Key, Activity> Records(const std::vector<Packet>& packets, Duration resolution,
                                         Duration lateness) {
    PlainTracker tracker;
    for (const Packet& packet : packets) tracker.Add(packet);
    std::map<Key, Activity> records;
    for (const Call& call : tracker.calls_) {
      bool counted = false;
      for (const Packet& packet : call.packets) {
        const Time tick = Floor(packet.time, resolution);
        const Call known = call.Before(tick + resolution + lateness);
        const End server = known.Server();
        const bool initiated = SenderOf(packet) != server &&
                               known.Count(false, {Signal::kReset}) < known.Count(false, {});
        const bool begins = initiated && !std::exchange(counted, true);
        const Service service =
            packet.has_ports() ? Service(packet.protocol, server.second) : Service(packet.protocol);
        records[{tick, packet.src, packet.dst, Label(service, initiated, known.Result())}] +=
            Activity::Of(packet.traffic, begins ? 1 : 0);
      }
    }
    return records;
  }

 private:
  using End = std::pair<Address, uint16_t>;

  static End SenderOf(const Packet& packet) { return {packet.src, packet.src_port}; }
  static End ReceiverOf(const Packet& packet) { return {packet.dst, packet.dst_port}; }

  struct Call {
    Call Before(Time end) const {
      Call early = *this;
      std::erase_if(early.packets, [&](const Packet& packet) { return packet.time >= end; });
      return early;
    }

    End Server() const {
      for (const Packet& packet : packets) {
        if (packet.signal == Signal::kSyn || packet.signal == Signal::kEchoRequest)
          return ReceiverOf(packet);
        if (packet.signal == Signal::kSynAck || packet.signal == Signal::kEchoReply)
          return SenderOf(packet);
      }
      return guessed_server;
    }

    // Of one side's packets, those with these signals, or without any all.
    size_t Count(bool of_server, const std::set<Signal>& signals) const {
      return std::ranges::count_if(packets, [&](const Packet& packet) {
        return (SenderOf(packet) == Server()) == of_server &&
               (signals.empty() || signals.contains(packet.signal));
      });
    }

    Outcome Result() const {
      const size_t resets = Count(true, {Signal::kReset});
      const size_t acks = Count(false, {Signal::kAck});
      const bool went_on = (acks > 0 && Count(false, {Signal::kSyn, Signal::kSynAck}) > 0) ||
                           (acks > 1 && resets == 0);
      if (Count(true, {}) > resets) return Outcome::kAnswered;
      if (packets[0].protocol == protocol::kTcp && (went_on || Count(false, {Signal::kData}) > 0))
        return Outcome::kAnswered;
      if (resets > 0) return Outcome::kRefused;
      return Count(false, {}) > Count(false, {Signal::kReset}) ? Outcome::kUnanswered
                                                               : Outcome::kUnknown;
    }

    bool Takes(const Packet& packet) const {
      if (packet.protocol != protocol::kTcp) return packet.time - packets.back().time < 60s;
      if (packet.signal != Signal::kSyn) return true;
      const auto syn = std::ranges::find(packets, Signal::kSyn, &Packet::signal);
      if (syn != packets.end()) return syn->sequence == packet.sequence;
      return std::ranges::all_of(packets, [&](const Packet& earlier) {
        return earlier.signal == Signal::kReset ||
               (earlier.signal == Signal::kSynAck && earlier.src == packet.dst);
      });
    }

    std::vector<Packet> packets;
    End guessed_server;
  };

  bool IsKnown(uint8_t number, End end) const {
    if (end.second == 53 || (number == protocol::kTcp && end.second == 22)) return true;
    return number == protocol::kTcp && std::ranges::any_of(calls_, [&](const Call& call) {
             return call.Server() == end && call.Count(true, {Signal::kSynAck}) > 0 &&
                    call.Count(false, {Signal::kSyn}) > 0;
           });
  }

  End GuessServer(const Packet& first) const {
    const End sender = SenderOf(first);
    const End receiver = ReceiverOf(first);
    if (IsKnown(first.protocol, sender) != IsKnown(first.protocol, receiver))
      return IsKnown(first.protocol, sender) ? sender : receiver;
    return first.protocol == protocol::kTcp && sender.second < receiver.second ? sender : receiver;
  }

  void Add(const Packet& packet) {
    const auto has_same_ends = [&](const Call& call) {
      const Packet& first = call.packets[0];
      const bool same_way =
          SenderOf(first) == SenderOf(packet) && ReceiverOf(first) == ReceiverOf(packet);
      const bool other_way =
          SenderOf(first) == ReceiverOf(packet) && ReceiverOf(first) == SenderOf(packet);
      if (first.protocol != packet.protocol) return false;
      if (packet.protocol != protocol::kIcmp) return same_way || other_way;
      return first.signal == packet.signal ? same_way : other_way;
    };
    const auto latest = std::find_if(calls_.rbegin(), calls_.rend(), has_same_ends);
    if (latest != calls_.rend() && latest->Takes(packet)) {
      latest->packets.push_back(packet);
    } else {
      const End server = GuessServer(packet);
      calls_.push_back({.packets = {packet}, .guessed_server = server});
    }
  }

  std::vector<Call> calls_;
};

}  // namespace hostgraph
