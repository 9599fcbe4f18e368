#pragma once

#include <absl/functional/function_ref.h>

#include "core/graph/host_table.h"
#include "core/query/edges.h"
#include "core/structures/vend/vend.h"

namespace hostgraph {

// VEND over addresses: proves that most absent pairs are absent, without the disk. Once its memory
// is full it takes no more hosts, and cannot tell about theirs. Const methods may run side by side.
class PairFilter {
 public:
  using PairVisitor = absl::FunctionRef<void(HostPair)>;
  using PeerVisitor = absl::FunctionRef<void(Address)>;

  // Visits the hosts that a host is stored with, after the change that is being made.
  using PeerReader = absl::FunctionRef<void(Address, PeerVisitor)>;

  // `for_each_pair` visits every stored pair. It may be called more than once.
  PairFilter(size_t memory_bytes, uint64_t seed,
             absl::FunctionRef<void(PairVisitor)> for_each_pair);

  bool MayHave(HostPair pair) const;
  void Insert(HostPair pair, PeerReader peers);
  void Erase(HostPair pair, PeerReader peers);

  size_t MemoryBytes() const { return hosts_.MemoryBytes() + vend_.MemoryBytes(); }

 private:
  // VEND's ids start at one, so zero is none.
  uint32_t IdOf(Address host) const { return hosts_.Find(host).value_or(UINT32_MAX) + 1; }
  uint32_t Admit(Address host);
  bool ReadNeighbors(uint32_t id, PeerReader peers, std::vector<uint32_t>& neighbors) const;

  size_t max_hosts_;
  bool lacks_hosts_ = false;
  HostTable hosts_;
  Vend vend_;
};

}  // namespace hostgraph
