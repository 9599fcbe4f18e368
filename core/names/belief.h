#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <tl/expected.hpp>

#include "core/model/host_set.h"
#include "core/model/networks.h"
#include "core/names/name_sink.h"
#include "core/names/note.h"

namespace hostgraph {

// Why a claim is not believed.
enum class NameRefusal : uint8_t {
  kBadText,      // No name, or no MAC address of one host.
  kNoHost,       // The address is nobody's own: zeros, loopback or multicast.
  kOutsider,     // The host is local, and the speaker is not.
  kRelayed,      // The host is local, and a resolver only passed on an outside domain's word.
  kImplausible,  // mDNS or DHCP about a host that the speaker cannot stand for.
  kUnfinished,   // The message was too long, or had to make room before its end came.
};

constexpr auto NamesOf(NameRefusal /*tag*/) {
  return std::to_array<std::string_view>(
      {"bad_text", "no_host", "outsider", "relayed", "implausible", "unfinished"});
}

// Decides which claims become notes.
class Belief {
 public:
  using Verdict = tl::expected<Note, NameRefusal>;

  // `networks` may have a `local` of its own.
  explicit Belief(std::span<const Network> networks);

  Verdict Judge(const NameClaim& claim) const;
  Verdict Judge(const MacClaim& claim) const;

  bool IsLocal(Address host) const { return local_.Contains(host); }

 private:
  bool IsInsider(Address speaker) const;
  bool IsPlausible(const NameClaim& claim) const;

  HostSet local_;
};

}  // namespace hostgraph
