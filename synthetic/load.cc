#include <algorithm>
#include <array>
#include <cmath>

#include "core/model/service.h"
#include "synthetic/scenarios.h"

namespace hostgraph::synthetic {
namespace {

using namespace std::chrono_literals;

constexpr Duration kLength = 1min;

// Multiplying by an odd number gives each index an address of its own.
Address HostAt(uint32_t index, bool v6, bool loopback) {
  const uint32_t bits = (index + 1) * 0x2c1b3c6dU;
  if (loopback) return Address::V4(0x7f000000 | (bits & 0xffffff));
  return v6 ? Address{.high = 0x20010db800000000, .low = bits} : Address::V4(bits);
}

}  // namespace

std::vector<Packet> Backbone(size_t packets, uint64_t seed, bool loopback) {
  constexpr auto kPorts =
      std::to_array<uint16_t>({443, 80, 443, 53, 443, 22, 8080, 443, 25, 445, 3306});
  const auto servers = static_cast<uint32_t>((packets / 200) + 10);
  const size_t clients = (packets / 10) + 10;
  Dice dice(seed);
  std::vector<Packet> trace;
  trace.reserve(packets);
  while (trace.size() < packets) {
    const auto server = static_cast<uint32_t>(std::exp(dice.Fraction() * std::log(servers))) - 1;
    const bool v6 = server % 10 == 5;
    const uint16_t port = kPorts[server % kPorts.size()];
    const Packet ask{.time = {},
                     .src = HostAt(servers + dice.Below(clients), v6, loopback),
                     .dst = HostAt(server, v6, loopback),
                     .traffic = {},
                     .src_port = static_cast<uint16_t>(dice.Between(32768, 60999)),
                     .dst_port = port,
                     .protocol = port == 53 ? protocol::kUdp : protocol::kTcp};
    const double pareto = 7 * std::pow(dice.Fraction(), -0.95);
    const size_t count =
        std::min({static_cast<size_t>(pareto), (packets / 100) + 1, packets - trace.size()});
    const Duration span =
        1ms + std::min(dice.Within(static_cast<int64_t>(count) * 100ms), kLength - 2ms);
    const Time start = kScenarioStart + dice.Within(kLength - span);
    for (size_t i = 0; i < count; ++i) {
      const bool is_reply = dice.Below(5) < 3;
      Packet& packet = trace.emplace_back(is_reply ? ReplyTo(ask) : ask);
      packet.time = start + dice.Within(span);
      packet.traffic = {.bytes = is_reply ? dice.Between(600, 1500) : dice.Between(60, 120),
                        .packets = 1};
    }
  }
  std::ranges::stable_sort(trace, {}, &Packet::time);
  return trace;
}

std::vector<Packet> Flood(size_t packets) {
  std::vector<Packet> trace;
  trace.reserve(packets);
  for (uint32_t i = 0; i < packets; ++i) {
    trace.push_back({.time = kScenarioStart + (kLength / static_cast<int64_t>(packets) * i),
                     .src = HostAt(i, /*v6=*/false, /*loopback=*/false),
                     .dst = kFloodVictim,
                     .traffic = {.bytes = 40, .packets = 1},
                     .src_port = static_cast<uint16_t>(1024 + (i % 60000)),
                     .dst_port = 443,
                     .protocol = protocol::kTcp,
                     .signal = Signal::kSyn});
  }
  return trace;
}

std::vector<Packet> Churn(size_t packets, uint32_t minute) {
  std::vector<Packet> trace;
  std::ranges::merge(Backbone(packets - (packets / 3), minute), Flood(packets / 3),
                     std::back_inserter(trace), {}, &Packet::time, &Packet::time);
  for (Packet& packet : trace) {
    packet.time += minute * kLength;
    packet.src.high = packet.dst.high = 0x20010db800000000 | minute;
    packet.traffic.bytes += 20;  // For the longer header.
  }
  return trace;
}

}  // namespace hostgraph::synthetic
