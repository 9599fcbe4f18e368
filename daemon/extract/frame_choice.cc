#include "daemon/extract/frame_choice.h"

#include <algorithm>
#include <chrono>
#include <iterator>
#include <tuple>
#include <utility>

#include "daemon/extract/packet_labeller.h"

namespace hostgraph {
namespace {

// How long a receiver waits for the rest of a datagram (RFC 8200, section 4.5).
constexpr Duration kReassemblyTime = std::chrono::seconds(60);

struct SeenFragment {
  // IPv6 may have further headers after that of the fragment, so only IPv4's protocol tells
  // datagrams apart.
  static SeenFragment Of(size_t frame, const Packet& packet, uint32_t id) {
    return {
        .datagram = {packet.src, packet.dst, packet.src.IsV4() ? packet.protocol : uint8_t{0}, id},
        .time = packet.time,
        .frame = frame};
  }

  friend auto operator<=>(const SeenFragment&, const SeenFragment&) = default;

  std::tuple<Address, Address, uint8_t, uint32_t> datagram;
  Time time;
  size_t frame = 0;
};

// Ids are used again, and fragments come in any order, so it is the one nearest in time. `firsts`
// is sorted.
const SeenFragment* FindFirstFragment(const std::vector<SeenFragment>& firsts,
                                      const SeenFragment& later) {
  const SeenFragment* nearest = nullptr;
  Duration distance = kReassemblyTime;
  const auto consider = [&](const SeenFragment& first) {
    const Duration own = std::chrono::abs(first.time - later.time);
    if (first.datagram != later.datagram || own >= distance) return;
    nearest = &first;
    distance = own;
  };
  const auto after = std::ranges::upper_bound(firsts, later);
  if (after != firsts.begin()) consider(*std::prev(after));
  if (after != firsts.end()) consider(*after);
  return nearest;
}

}  // namespace

Result<FrameChoice> ChooseFrames(FrameSpool& spool, const PacketSelection& selection,
                                 const Settings& settings) {
  FrameChoice choice{.is_wanted =
                         std::vector<bool>(spool.entries().size(), !selection.NeedsLabels())};
  if (!selection.NeedsLabels()) return choice;

  std::vector<SeenFragment> firsts;
  std::vector<SeenFragment> laters;
  PacketLabeller labeller(
      settings, settings.memory_limit / 4,
      [&](size_t frame, const FramedPacket& found, Label label) {
        if (selection.Wants(found.packet, label)) choice.is_wanted[frame] = true;
        if (!found.fragment) return;
        (found.fragment->is_first ? firsts : laters)
            .push_back(SeenFragment::Of(frame, found.packet, found.fragment->datagram_id));
      });
  for (size_t frame = 0; frame < choice.is_wanted.size(); ++frame) {
    const auto captured = spool.Read(frame);
    if (!captured) return tl::unexpected(captured.error());
    ForEachPacketIn(*captured, settings, [&](const FramedPacket& found) {
      labeller.Add(frame, found, selection.MayWant(found.packet));
    });
  }
  labeller.Flush();

  std::ranges::sort(firsts);
  for (const SeenFragment& later : laters) {
    const SeenFragment* first = FindFirstFragment(firsts, later);
    if (first == nullptr || !choice.is_wanted[first->frame] || choice.is_wanted[later.frame])
      continue;
    choice.is_wanted[later.frame] = true;
    ++choice.later_fragments;
  }
  return choice;
}

}  // namespace hostgraph
