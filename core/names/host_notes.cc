#include "core/names/host_notes.h"

#include <algorithm>
#include <string>
#include <utility>

namespace hostgraph {
namespace {

using Kept = HostNotes::Kept;

NoteKind KindOf(const Kept& kept) { return kept.note.kind; }
std::pair<NoteKind, Time> PlaceOf(const Kept& kept) { return {kept.note.kind, kept.note.first}; }

// Negative if they overlap.
Duration PauseBetween(const Note& a, const Note& b) {
  return std::max(a.first, b.first) - std::min(a.last, b.last);
}

// An address has one lease and one MAC address at a time, so each change of those starts a note.
bool IsRivalBetween(const Note& a, const Note& b, std::span<const Kept> of_kind) {
  if (a.kind != NoteKind::kDhcp && a.kind != NoteKind::kMac) return false;
  const TimeRange pause{.from = std::min(a.last, b.last), .to = std::max(a.first, b.first)};
  // One lease may give a short and a full name at the same moment.
  const auto is_inside = [&](Time time) { return time > pause.from && time < pause.to; };
  return std::ranges::any_of(of_kind, [&](const Kept& other) {
    return other.note.text != a.text && (is_inside(other.note.first) || is_inside(other.note.last));
  });
}

void Absorb(Kept& kept, const Kept& other) {
  if (kept.note.first <= other.note.first && kept.note.last >= other.note.last) return;
  kept.note.first = std::min(kept.note.first, other.note.first);
  kept.note.last = std::max(kept.note.last, other.note.last);
  kept.version = std::max(kept.version, other.version);
  kept.is_stored = kept.is_stored && other.is_stored;
}

}  // namespace

std::optional<Note> HostNotes::Add(Kept added) {
  if (Lengthen(added)) return std::nullopt;
  const NoteKind kind = added.note.kind;
  notes_.insert(std::ranges::upper_bound(notes_, PlaceOf(added), {}, PlaceOf), std::move(added));
  return OfKind(kind).size() > kMaxNotesOfKind ? MakeRoom(kind) : std::nullopt;
}

bool HostNotes::Has(NoteKind kind) const {
  return std::ranges::binary_search(notes_, kind, {}, KindOf);
}

size_t HostNotes::MemoryBytes() const {
  constexpr size_t kAllocationOverhead = 24;
  size_t bytes = (notes_.capacity() * sizeof(Kept)) + kAllocationOverhead;
  for (const Kept& kept : notes_) {
    const size_t capacity = kept.note.text.capacity();
    if (capacity > std::string().capacity()) bytes += capacity + kAllocationOverhead;
  }
  return bytes;
}

std::span<Kept> HostNotes::OfKind(NoteKind kind) {
  return std::ranges::equal_range(notes_, kind, {}, KindOf);
}

bool HostNotes::Lengthen(const Kept& added) {
  const std::span<Kept> of_kind = OfKind(added.note.kind);
  const auto same = std::find_if(of_kind.rbegin(), of_kind.rend(), [&](const Kept& kept) {
    return PauseBetween(kept.note, added.note) <= Note::kLongestPause &&
           kept.note.SaysSameAs(added.note) && !IsRivalBetween(kept.note, added.note, of_kind);
  });
  if (same == of_kind.rend()) return false;
  const bool starts_earlier = added.note.first < same->note.first;
  Absorb(*same, added);
  if (starts_earlier) std::ranges::sort(of_kind, {}, PlaceOf);
  return true;
}

// Joining two neighbours that say the same loses only the pause between them.
std::optional<Note> HostNotes::MakeRoom(NoteKind kind) {
  const std::span<Kept> of_kind = OfKind(kind);
  const auto erase = [&](auto kept) { notes_.erase(notes_.begin() + (&*kept - notes_.data())); };
  const auto twin = std::ranges::adjacent_find(of_kind, &Note::SaysSameAs, &Kept::note);
  if (twin != of_kind.end()) {
    Absorb(twin[0], twin[1]);
    erase(twin + 1);
    return std::nullopt;
  }
  const auto oldest =
      std::ranges::min_element(of_kind, {}, [](const Kept& kept) { return kept.note.last; });
  Note evicted = std::move(oldest->note);
  erase(oldest);
  return evicted;
}

}  // namespace hostgraph
