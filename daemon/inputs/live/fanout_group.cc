#include "daemon/inputs/live/fanout_group.h"

#include <linux/if_packet.h>
#include <sys/socket.h>

#include "daemon/system/descriptor.h"

namespace hostgraph {

Result<FanoutGroup::Joined> FanoutGroup::Join(int socket) {
  const MutexLock lock(mutex_);
  Membership id = id_.lock();
  const bool is_founder = id == nullptr;
  // The kernel picks the id: one of our own could be another program's, whose packets we would
  // take.
  uint32_t value =
      (PACKET_FANOUT_HASH << 16) | (is_founder ? PACKET_FANOUT_FLAG_UNIQUEID << 16 : *id);
  socklen_t length = sizeof value;
  if (setsockopt(socket, SOL_PACKET, PACKET_FANOUT, &value, length) != 0 ||
      getsockopt(socket, SOL_PACKET, PACKET_FANOUT, &value, &length) != 0) {
    return Fail("cannot share it among threads: {}; set capture.threads=1", LastSystemError());
  }
  if (is_founder) id_ = id = std::make_shared<const uint16_t>(static_cast<uint16_t>(value));
  return Joined{.membership = id, .is_founder = is_founder};
}

}  // namespace hostgraph
