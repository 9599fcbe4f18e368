#pragma once

#include <string>
#include <vector>

#include "daemon/inputs/flows/flow_decoder.h"
#include "tests/daemon/inputs/describe.h"
#include "tests/support/flow_exports.h"
#include "tests/support/sealed.h"

namespace hostgraph::flow_exports {

inline const Endpoint kRouter{.address = Host(99), .port = 5000};
inline const Endpoint kOtherPort{.address = Host(99), .port = 5001};

inline std::string Forth(uint64_t bytes = 1000, uint64_t packets = 10) {
  return fmt::format("10.0.0.1>10.0.0.2 {}/{} tcp/443 initiated", bytes, packets);
}

inline std::string Both(uint64_t bytes, uint64_t packets, uint64_t bytes_back,
                        uint64_t packets_back) {
  return fmt::format("{}, 10.0.0.2>10.0.0.1 {}/{} tcp/443", Forth(bytes, packets), bytes_back,
                     packets_back);
}

struct Collector {
  explicit Collector(const FlowOptions& options = {}) : decoder(options, 1) {}

  // Both return the packets that came of it, then what was skipped.
  std::string Take(const std::string& datagram, const Endpoint& from = kRouter) {
    // An allocation of the exact size, so that the sanitizer sees any read past it.
    const std::vector<uint8_t> exact(datagram.begin(), datagram.end());
    Reset();
    decoder.Decode(from, now, Frame(exact, 0), batch);
    return Brought();
  }
  std::string Wait(Duration span) {
    Reset();
    decoder.ReleaseHeldData(now += span, batch);
    return Brought();
  }

  void Reset() {
    batch.packets.clear();
    batch.skipped = {};
  }

  std::string Brought() const {
    std::vector<std::string> parts;
    for (const Packet& packet : batch.packets) {
      parts.push_back(Describe(RecordOf(packet)));
    }
    if (!Describe(batch.skipped).empty()) parts.push_back(Describe(batch.skipped));
    return fmt::to_string(fmt::join(parts, ", "));
  }

  // All so far.
  std::string Warnings() const { return fmt::to_string(fmt::join(batch.warnings, ". ")); }

  FlowDecoder decoder;
  PacketBatch batch;
  Time now = At(0s);
};

}  // namespace hostgraph::flow_exports
