#pragma once

#include <cstdint>

namespace hostgraph {

// What was sent.
struct Traffic {
  Traffic& operator+=(Traffic other) {
    bytes += other.bytes;
    packets += other.packets;
    return *this;
  }
  Traffic& operator-=(Traffic other) {
    bytes -= other.bytes;
    packets -= other.packets;
    return *this;
  }

  friend Traffic operator+(Traffic a, Traffic b) { return a += b; }
  friend bool operator==(const Traffic&, const Traffic&) = default;

  uint64_t bytes = 0;
  uint64_t packets = 0;
};

// The weight of an edge: its traffic, and the connections that began with that traffic.
struct Activity {
  static Activity Of(Traffic traffic, uint64_t connections) {
    return {.bytes = traffic.bytes, .packets = traffic.packets, .connections = connections};
  }

  Traffic sent() const { return {.bytes = bytes, .packets = packets}; }

  Activity& operator+=(Activity other) {
    bytes += other.bytes;
    packets += other.packets;
    connections += other.connections;
    return *this;
  }
  friend Activity operator+(Activity a, Activity b) { return a += b; }
  friend bool operator==(const Activity&, const Activity&) = default;

  uint64_t bytes = 0;
  uint64_t packets = 0;
  uint64_t connections = 0;
};

// Which of a host's edges: those that leave it, or those that arrive.
enum class Direction : uint8_t { kOut, kIn };

constexpr Direction Opposite(Direction direction) {
  return direction == Direction::kOut ? Direction::kIn : Direction::kOut;
}

template <typename T>
struct PerDirection {
  T& operator[](Direction direction) { return direction == Direction::kOut ? out : in; }
  const T& operator[](Direction direction) const { return direction == Direction::kOut ? out : in; }

  T out{};
  T in{};
};

}  // namespace hostgraph
