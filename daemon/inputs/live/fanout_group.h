#pragma once

#include <cstdint>
#include <memory>

#include "core/model/result.h"
#include "core/sync/mutex.h"

namespace hostgraph {

// Has the kernel divide one interface's packets among several sockets (PACKET_FANOUT), by
// conversation, so that each packet is read once and a handshake stays in order. Thread-safe.
class FanoutGroup {
 public:
  // Keep it for as long as the socket is open. The kernel forgets a group with its last member.
  using Membership = std::shared_ptr<const uint16_t>;

  struct Joined {
    Membership membership;
    bool is_founder = false;
  };

  Result<Joined> Join(int socket);

 private:
  Mutex mutex_;
  std::weak_ptr<const uint16_t> id_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace hostgraph
