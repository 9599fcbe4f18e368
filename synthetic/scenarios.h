#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "core/model/packet.h"

// Made-up traffic, in time order. The same arguments give the same packets on every machine.
namespace hostgraph::synthetic {

// When every scenario starts: 2024-05-06T09:00:00Z.
inline constexpr Time kScenarioStart{std::chrono::seconds(1'714'986'000)};

// An hour in a small office, with one intrusion. docs/investigation.md tells the story.
std::vector<Packet> Office();

// A minute of a busy link: servers of Zipf popularity, conversations of Pareto length, a tenth of
// them IPv6. With `loopback`, every host is in 127.0.0.0/8.
std::vector<Packet> Backbone(size_t packets, uint64_t seed, bool loopback = false);

// A minute of SYNs to one server, each from a new source.
std::vector<Packet> Flood(size_t packets);
inline constexpr Address kFloodVictim = Address::V4(0xc0000201);

// One minute of many in a row: a small backbone and a flood, among hosts that no other minute has.
std::vector<Packet> Churn(size_t packets, uint32_t minute);

// The standard distributions differ between libraries; these do not.
class Dice {
 public:
  explicit Dice(uint64_t seed) : engine_(seed) {}

  uint32_t Below(size_t limit) { return static_cast<uint32_t>(engine_() % limit); }
  uint32_t Between(size_t least, size_t most) {
    return static_cast<uint32_t>(least) + Below(most - least + 1);
  }
  bool OneIn(size_t chances) { return Below(chances) == 0; }
  uint64_t Bits() { return engine_(); }

  // Above 0, up to 1.
  double Fraction() { return static_cast<double>((engine_() >> 11) + 1) * 0x1p-53; }
  Duration Within(Duration span) { return Duration(engine_() % span.count()); }

 private:
  std::mt19937_64 engine_;
};

}  // namespace hostgraph::synthetic
