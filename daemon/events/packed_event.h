#pragma once

#include <absl/functional/function_ref.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "daemon/events/event.h"

namespace hostgraph {

class Decoder;

// An event as it is kept, in half the memory of an Event.
struct PackedEvent {
  static PackedEvent Of(const Event& event);
  Event Unpack() const;

  void ForEachHost(absl::FunctionRef<void(Address)> visit) const;
  size_t MemoryBytes() const;

  uint64_t id = 0;
  Time time;
  std::shared_ptr<const EventOrigin> origin;
  std::string contents;     // Its hosts, times and values, as the history stores them.
  bool is_surplus = false;  // See EventQuota.
};

// Reads what PackedEvent::contents holds into an event that has its origin. Throws StorageError.
void ReadEventContents(Decoder& contents, Event& event);

}  // namespace hostgraph
