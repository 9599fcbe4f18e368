#include "core/connections/tracker.h"

#include <gmock/gmock.h>

#include "tests/core/connections/plain_tracker.h"
#include "tests/support/property.h"
#include "tests/support/sealed.h"

namespace hostgraph {
namespace {

using enum Signal;

// From Host(1) to Host(2).
Packet Out(Duration at, Signal signal, uint16_t src_port = 40000, uint16_t dst_port = 50000,
           uint32_t sequence = 0) {
  Packet packet = Tcp(at, Host(1), Host(2), 100, dst_port);
  packet.src_port = src_port;
  packet.signal = signal;
  packet.sequence = sequence;
  return packet;
}

Packet Back(Duration at, Signal signal, uint16_t src_port = 40000, uint16_t dst_port = 50000) {
  return ReplyTo(Out(at, signal, src_port, dst_port));
}

Packet As(uint8_t number, Packet packet) {
  packet.protocol = number;
  return packet;
}

Packet Udp(Packet packet) { return As(protocol::kUdp, packet); }

std::string Calls(const std::vector<Packet>& packets, const TickBatcher::Options& options = {}) {
  return CallsAmong(RecordsOf(packets, options));
}

Packet RandomPacket(Dice& dice, Duration at) {
  constexpr auto kPorts = std::to_array<uint16_t>({22, 53, 40000, 50000});
  constexpr std::array kSignals{kSyn, kSyn, kSynAck, kReset, kAck, kAck, kData, kProbe};
  // Only the lower host of a pair sends SYNs, as the model knows no simultaneous open.
  const uint32_t low = dice.Below(2);
  Packet packet = Tcp(at, Host(low), Host(dice.Between(low + 1, 2)), dice.Between(40, 99),
                      kPorts[dice.Below(kPorts.size())]);
  packet.src_port = kPorts[dice.Between(1, 3)];
  packet.signal = kSignals[dice.Below(kSignals.size())];
  if (packet.signal == kSyn) packet.sequence = dice.Below(2);
  if (packet.signal == kSynAck || (packet.signal != kSyn && dice.OneIn(2)))
    packet = ReplyTo(packet);
  if (dice.OneIn(4)) {
    const bool is_ping = dice.OneIn(4);
    packet.protocol = is_ping ? protocol::kIcmp : protocol::kUdp;
    packet.signal = kData;
    packet.sequence = 0;
    if (is_ping) packet.signal = dice.OneIn(2) ? kEchoRequest : kEchoReply;
    if (is_ping) packet.src_port = packet.dst_port = 0;
  }
  return packet;
}

// Data of two connections on the same ports in one tick is summed, and all counts for the first.
void DropReuseWithinATick(std::vector<Packet>& packets, Duration resolution) {
  std::set<std::tuple<Time, Address, Address, uint16_t, uint16_t>> carried_data;
  std::erase_if(packets, [&](const Packet& seen) {
    const Packet up = seen.src < seen.dst ? seen : ReplyTo(seen);
    const std::tuple ends(Floor(up.time, resolution), up.src, up.dst, up.src_port, up.dst_port);
    if (seen.signal == kAck || seen.signal == kData || seen.signal == kProbe)
      carried_data.insert(ends);
    return seen.signal == kSyn && carried_data.contains(ends);
  });
}

TEST(ConnectionTracker, AgreesWithAPlainModel) {
  CountsBy<Outcome> seen;
  ForAll([&](Dice& dice, uint32_t size) {
    const Duration resolution = dice.OneIn(2) ? 1s : 20s;
    const Duration lateness = dice.Below(4) * 1s;
    std::vector<Packet> packets;
    for (uint32_t i = 0; i < size * 3; ++i)
      packets.push_back(RandomPacket(dice, dice.OneIn(2) ? dice.Within(6s) : dice.Within(140s)));
    std::ranges::sort(packets, {}, &Packet::time);
    DropReuseWithinATick(packets, resolution);
    std::map<PlainTracker::Key, Activity> records;
    TickBatcher batcher(
        {.resolution = resolution,
         .lateness = lateness,
         .seed = dice.Bits(),
         .tracking = {.seed = dice.Bits()}},
        [&](const SealedTick& tick) {
          for (const auto& [src, dst, label, traffic] : tick.records) {
            EXPECT_TRUE(records.emplace(std::tuple(tick.start, src, dst, label), traffic).second);
          }
        });
    batcher.Add(packets, [](const Packet& /*late*/) {});
    batcher.Flush();
    ASSERT_EQ(records, PlainTracker::Records(packets, resolution, lateness));
    seen += batcher.tracker().counters().connections;
  });
  for (const Outcome outcome : {Outcome::kAnswered, Outcome::kRefused, Outcome::kUnanswered})
    EXPECT_GT(seen[outcome], 50);
}

TEST(ConnectionTracker, TheFirstRuleThatAppliesNamesTheServer) {
  EXPECT_EQ(Calls({Out(0s, kSyn, 53, 445), Back(0s, kSyn, 53, 445)}), "1>2 tcp/445 answered x1");
  EXPECT_EQ(Calls({Out(0s, kData, 871, 2049)}), "1>2 tcp/2049 answered x1");
  EXPECT_EQ(Calls({Out(0s, kData), Back(0s, kData)}), "2>1 tcp/40000 answered x1");
  EXPECT_EQ(Calls({Out(0s, kData), Back(0s, kData)},
                  {.tracking = {.services = {Service(protocol::kTcp, 50000)}}}),
            "1>2 tcp/50000 answered x1");
  EXPECT_EQ(Calls({Out(0s, kSyn, 45000), Back(0s, kSyn, 45000), Out(9s, kData)}),
            "1>2 tcp/50000 answered x2");
  EXPECT_EQ(Calls({Udp(Out(0s, kData, 123, 123)), Udp(Back(1ms, kData, 123, 123))}),
            "1>2 udp/123 answered x1");
  EXPECT_EQ(Calls({Udp(Back(2ms, kData)), Udp(Out(1ms, kData))}), "1>2 udp/50000 answered x1")
      << "stored out of order";
  for (const char* group : {"239.255.255.255", "255.255.255.255", "192.168.1.255"}) {
    Packet shout = Udp(Out(0s, kData, 123));
    shout.dst = Ip(group);
    EXPECT_EQ(Calls({shout}), "1>255 udp/50000 unanswered x1");
  }
}

TEST(ConnectionTracker, AReplyCountsForTheTicksThatAreStillOpen) {
  EXPECT_EQ(Calls({Out(0s, kSyn), Back(2900ms, kSyn)}), "1>2 tcp/50000 answered x1");
  EXPECT_EQ(Calls({Out(0s, kSyn), Back(3s, kSyn), Out(3s, kAck)}),
            "1>2 tcp/50000 answered x0, 1>2 tcp/50000 unanswered x1");
}

TEST(ConnectionTracker, ScansAndBackscatterReachNobody) {
  EXPECT_EQ(Calls({Out(0s, kSyn), Back(0s, kReset), Out(500ms, kSyn), Back(500ms, kReset)}),
            "1>2 tcp/50000 refused x1");
  EXPECT_EQ(Calls({Out(0s, kAck, 40000, 80), Back(0s, kReset, 40000, 80)}),
            "1>2 tcp/80 refused x1");
  EXPECT_EQ(Calls({Out(0s, kProbe, 40000, 80)}), "1>2 tcp/80 unanswered x1");
  EXPECT_EQ(Calls({Out(0s, kAck, 40000, 80)}), "1>2 tcp/80 unanswered x1") << "a ping";
  EXPECT_EQ(Calls({Out(0s, kAck, 40000, 80), Out(0s, kAck, 40000, 80)}), "1>2 tcp/80 answered x1")
      << "a download, on a one-way tap";
  EXPECT_EQ(Calls({Back(0s, kSyn), Out(0s, kReset)}), "");
  EXPECT_EQ(Calls({Udp(Out(0s, kData)), Udp(Out(1s, kUnreachable))}), "1>2 udp/50000 refused x1");
}

TEST(ConnectionTracker, TcpBeginsWithANewSynAndTheRestAfterASilence) {
  EXPECT_EQ(Calls({Out(0s, kSyn, 1, 2, 7), Back(0s, kReset, 1, 2), Out(1ms, kSyn, 1, 2, 8),
                   Out(2ms, kAck, 1, 2)}),
            "1>2 tcp/2 answered x1, 1>2 tcp/2 refused x1");
  EXPECT_EQ(Calls({Out(0s, kSyn), Out(0s, kAck), Out(2h, kData)}), "1>2 tcp/50000 answered x1");
  EXPECT_EQ(Calls({Out(0s, kSyn, 1, 2, 7), Back(0s, kReset, 1, 2), Out(1ms, kSyn, 1, 2, 8),
                   Back(1ms, kReset, 1, 2)}),
            "1>2 tcp/2 refused x2");
  Packet crossing = Back(1ms, kData);
  crossing.signal = kSyn;
  EXPECT_EQ(Calls({Out(0s, kSyn), crossing, Out(1s, kSyn)}), "1>2 tcp/50000 answered x1")
      << "a simultaneous open";
  for (const Duration resolution : {Duration(1ms), Duration(1s), Duration(1h)}) {
    EXPECT_EQ(Calls({Udp(Out(0s, kData)), Udp(Out(900ms, kData)), Udp(Out(60800ms, kData)),
                     Udp(Out(120800ms, kData))},
                    {.resolution = resolution}),
              "1>2 udp/50000 unanswered x2");
  }
}

TEST(ConnectionTracker, AnUnbrokenStreamCountsOnceInTicksOfAnyLength) {
  std::vector<Packet> packets;
  for (Duration at = 0s; at < 25min; at += 5s) packets.push_back(Udp(Out(at, kData)));
  for (const Duration resolution : {1min, 2min, 5min})
    EXPECT_EQ(Calls(packets, {.resolution = resolution}), "1>2 udp/50000 unanswered x1");
}

TEST(ConnectionTracker, UnderAFloodItForgetsTheAttemptsAndSaysHowMany) {
  constexpr uint32_t kFlood = 100'000;
  for (const bool victim_answers : {false, true}) {
    std::vector<Packet> packets{Out(0s, kSyn, 53, 445), Out(0s, kAck, 53, 445)};
    for (uint32_t i = 0; i < kFlood; ++i) {
      Packet syn = Tcp(1s + (i * 1ms), Host(1000 + i), Host(3));
      syn.signal = kSyn;
      packets.push_back(syn);
      if (victim_answers) packets.push_back(ReplyTo(syn));
    }
    packets.push_back(Out(200s, kData, 53, 445));
    std::vector<TickRecord> own;
    TickBatcher batcher({.tracking = {.memory_bytes = 8192 * ConnectionTable::kBytesPerEntry}},
                        [&](const SealedTick& tick) {
                          std::ranges::copy_if(
                              tick.records, std::back_inserter(own),
                              [](const TickRecord& record) { return record.src == Host(1); });
                        });
    batcher.Add(std::span(packets).first(packets.size() - 1), [](const Packet& /*late*/) {});
    EXPECT_LE(batcher.tracker().MemoryBytes(), size_t{2} << 20);
    batcher.Add(std::span(packets).last(1), [](const Packet& /*late*/) {});
    batcher.Flush();
    const ConnectionTracker::Counters counters = batcher.tracker().counters();
    EXPECT_EQ(CallsAmong(own), "1>2 tcp/445 answered x1");
    EXPECT_EQ(counters.connections[victim_answers ? Outcome::kAnswered : Outcome::kUnanswered],
              kFlood + (victim_answers ? 1 : 0));
    EXPECT_EQ(counters.forgotten.established, 0);
    EXPECT_GT(counters.forgotten.attempts, kFlood - 16384);
  }
}

TEST(ConnectionTracker, WithoutAttemptsToForgetItForgetsTheLongestSilent) {
  std::vector<Packet> packets;
  for (uint16_t port = 1; port <= 1000; ++port)
    packets.push_back(Out(port * 1s, kData, 30000 + port, 22));
  packets.insert(packets.end(), {Out(1010s, kData, 30001, 22), Out(1010s, kData, 30990, 22)});
  EXPECT_EQ(Calls(packets), "1>2 tcp/22 answered x1000");
  EXPECT_EQ(Calls(packets, {.tracking = {.memory_bytes = 64 * ConnectionTable::kBytesPerEntry}}),
            "1>2 tcp/22 answered x1001");
}

TEST(ConnectionTracker, WhatIsShedKeepsItsOutcomeAndCount) {
  std::vector<Packet> packets;
  for (uint16_t port = 1; port <= 500; ++port)
    packets.insert(packets.end(), {Out(0s, kSyn, port, 22), Back(0s, kReset, port, 22)});
  EXPECT_EQ(Calls(packets, {.memory_bytes = 51 * OpenTick::kBytesPerSighting}),
            "1>2 tcp/22 refused x500");
}

}  // namespace
}  // namespace hostgraph
