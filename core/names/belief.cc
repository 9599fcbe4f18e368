#include "core/names/belief.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "core/model/text.h"
#include "core/names/name_text.h"

namespace hostgraph {
namespace {

HostSet HostsIn(std::string_view prefixes) { return ParseHostSet(prefixes, {}).value(); }

// Blocklists answer with zeros or loopback, which would collect every blocked name.
bool CanHaveName(Address host) {
  static const HostSet nobody = HostsIn("0.0.0.0/8,127.0.0.0/8,::,::1,multicast");
  return !host.IsName() && !nobody.Contains(host);
}

// Nobody outside can register such a name.
bool IsLanName(std::string_view name) {
  static constexpr auto kEndings =
      std::to_array<std::string_view>({".lan", ".local", ".localdomain", ".internal", ".intranet",
                                       ".home", ".home.arpa", ".corp", ".private", ".fritz.box"});
  return name.find('.') == std::string_view::npos ||
         std::ranges::any_of(kEndings, [&](std::string_view end) { return name.ends_with(end); });
}

}  // namespace

Belief::Belief(std::span<const Network> networks)
    : local_(FindNetwork(kLocalNetwork, networks).value_or(HostSet::Nothing())) {}

Belief::Verdict Belief::Judge(const NameClaim& claim) const {
  if (!CanHaveName(claim.host)) return tl::unexpected(NameRefusal::kNoHost);
  std::optional<std::string> name = SafeName(Lowercase(claim.name));
  if (!name) return tl::unexpected(NameRefusal::kBadText);

  const bool is_outsiders = !IsInsider(claim.speaker) || !IsInsider(claim.requester);
  const bool is_relayed = claim.is_hearsay && !IsLanName(*name);
  if (IsLocal(claim.host)) {
    if (is_outsiders) return tl::unexpected(NameRefusal::kOutsider);
    if (is_relayed) return tl::unexpected(NameRefusal::kRelayed);
  } else if (!IsPlausible(claim)) {
    return tl::unexpected(NameRefusal::kImplausible);
  }
  return Note{.host = claim.host,
              .kind = static_cast<NoteKind>(claim.source),
              .is_from_outside = (is_outsiders && claim.speaker != claim.host) || is_relayed,
              .text = *std::move(name),
              .first = claim.time,
              .last = claim.time};
}

Belief::Verdict Belief::Judge(const MacClaim& claim) const {
  if (!CanHaveName(claim.host)) return tl::unexpected(NameRefusal::kNoHost);
  if (IsLocal(claim.host) && !IsInsider(claim.speaker))
    return tl::unexpected(NameRefusal::kOutsider);
  const bool is_group = (claim.mac.front() & 1) != 0;
  if (is_group || claim.mac == MacAddress{}) return tl::unexpected(NameRefusal::kBadText);
  return Note{.host = claim.host,
              .kind = NoteKind::kMac,
              .is_from_outside = false,
              .text = FormatMac(claim.mac),
              .first = claim.time,
              .last = claim.time};
}

// No router passes these on, whatever the settings call local.
bool Belief::IsInsider(Address speaker) const {
  static const HostSet on_link = HostsIn("0.0.0.0,127.0.0.0/8,169.254.0.0/16,::,::1,fe80::/10");
  return IsLocal(speaker) || on_link.Contains(speaker);
}

// For a host that is not local. A host of the LAN may well have a public address, and announces all
// of its addresses from any one of them. But it does not get to name the Internet's servers.
bool Belief::IsPlausible(const NameClaim& claim) const {
  const Address host = claim.host;
  const Address speaker = claim.speaker;
  if (speaker == host) return true;
  if (claim.source == NameSource::kDhcp) {
    // A log names the server as the speaker, which on a campus has a public address too.
    constexpr int kV4SiteLength = 96 + 16;
    constexpr int kV6SiteLength = 48;
    return IsInsider(speaker) ||
           Prefix(host, host.IsV4() ? kV4SiteLength : kV6SiteLength).Contains(speaker);
  }
  if (claim.source != NameSource::kMdns) return true;
  return !host.IsV4() && (IsInsider(speaker) || (!speaker.IsV4() && speaker.high == host.high));
}

}  // namespace hostgraph
