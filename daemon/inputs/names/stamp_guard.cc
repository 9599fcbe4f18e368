#include "daemon/inputs/names/stamp_guard.h"

#include "daemon/system/machine.h"

namespace hostgraph {

StampGuard::~StampGuard() {
  if (doubted_ && believed_) Release(*doubted_ > WallClock() ? *believed_ : *doubted_);
}

void StampGuard::BeginPacket(Time time) {
  const auto distance_to = [&](Time other) { return time > other ? time - other : other - time; };
  if (doubted_ && believed_) {
    if (distance_to(*doubted_) < distance_to(*believed_)) believed_ = doubted_;
    Release(*believed_);
  }
  const bool has_leapt = believed_ && distance_to(*believed_) > kLeap;
  (has_leapt ? doubted_ : believed_) = time;
}

void StampGuard::Add(const NameClaim& claim) {
  if (doubted_) {
    held_names_.emplace_back(claim, claim.name);
  } else {
    sink_.Add(claim);
  }
}

void StampGuard::Add(const MacClaim& claim) {
  if (doubted_) {
    held_macs_.push_back(claim);
  } else {
    sink_.Add(claim);
  }
}

void StampGuard::Release(Time time) {
  for (auto& [claim, name] : held_names_) {
    claim.time = time;
    claim.name = name;
    sink_.Add(claim);
  }
  for (MacClaim& claim : held_macs_) {
    claim.time = time;
    sink_.Add(claim);
  }
  held_names_.clear();
  held_macs_.clear();
  doubted_.reset();
}

}  // namespace hostgraph
