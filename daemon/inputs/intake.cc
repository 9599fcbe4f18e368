#include "daemon/inputs/intake.h"

namespace hostgraph {

void Intake::Add(std::span<const Packet> packets) {
  const MutexLock lock(mutex_);
  batcher_.Add(packets,
               [&](const Packet& late) { sources_[late.source].CountLate(late.traffic.packets); });
  Publish();
}

void Intake::FollowClock(const std::function<Time()>& read_clock) {
  const MutexLock lock(mutex_);
  batcher_.FollowWallClock(read_clock());
  Publish();
}

void Intake::Resume(Time clock) {
  const MutexLock lock(mutex_);
  batcher_.Resume(clock);
  Publish();
}

void Intake::Flush() {
  const MutexLock lock(mutex_);
  batcher_.Flush();
  Publish();
}

void Intake::Publish() {
  progress_.Set({.clock = batcher_.clock(),
                 .sealed_early = batcher_.sealed_early(),
                 .connections = batcher_.tracker().counters(),
                 .open_tick_bytes = batcher_.MemoryBytes(),
                 .tracker_bytes = batcher_.tracker().MemoryBytes()});
}

}  // namespace hostgraph
