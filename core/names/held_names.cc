#include "core/names/held_names.h"

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <map>
#include <string_view>
#include <tuple>
#include <utility>

namespace hostgraph {
namespace {

// A new holder's name may be heard just before its MAC address.
constexpr Duration kArrival = std::chrono::seconds(5);

// When it had last been heard for certain by `time`. If it is later, when it was first heard.
Time HeardBy(const Note& note, Time time) {
  if (time <= note.first) return note.first;
  return time >= note.last ? note.last : std::max(note.first, time - Note::kLongestPause);
}

// Less is better: what was heard last by `time`, and after those what was heard first after it.
std::pair<bool, Duration> DistanceFrom(Time time, const Note& note) {
  const Duration heard = HeardBy(note, time).time_since_epoch();
  return note.first > time ? std::pair(true, heard) : std::pair(false, -heard);
}

// What one kind of note says about each moment.
class NoteTimeline {
 public:
  NoteTimeline(std::span<const Note> notes, NoteKind kind) {
    for (const Note& note : notes) {
      if (note.kind == kind) notes_.push_back(&note);
    }
    std::ranges::sort(notes_, {},
                      [](const Note* note) { return std::tie(note->first, note->text); });
  }

  // Null if there is no such note at all. Before the first one, it is that.
  const Note* At(Time time) const {
    if (notes_.empty()) return nullptr;
    const auto later = std::ranges::upper_bound(notes_, time, {}, &Note::first);
    if (later == notes_.begin()) return *later;
    // The history may have any number of notes, and this is asked for each of them.
    constexpr ptrdiff_t kLookBack = 64;
    return *std::ranges::max_element(later - std::min(later - notes_.begin(), kLookBack), later, {},
                                     [&](const Note* note) { return HeardBy(*note, time); });
  }

  bool IsSameAt(Time a, Time b) const { return notes_.empty() || At(a)->text == At(b)->text; }

 private:
  std::vector<const Note*> notes_;  // By start.
};

// Tells the holders of an address apart by their leases and MAC addresses.
class Holders {
 public:
  explicit Holders(std::span<const Note> notes)
      : leases_(notes, NoteKind::kDhcp), macs_(notes, NoteKind::kMac) {}

  bool IsOfHolderAt(Time time, const Note& note) const {
    const Time heard = HeardBy(note, time);
    return AreSame(time, heard) || AreSame(time, heard + kArrival);
  }

 private:
  bool AreSame(Time a, Time b) const { return leases_.IsSameAt(a, b) && macs_.IsSameAt(a, b); }

  NoteTimeline leases_;
  NoteTimeline macs_;
};

Time LastMomentOf(TimeRange range) { return range.empty() ? range.from : range.to - Duration(1); }

// The notes that were heard in the range or still held at its start.
std::vector<const Note*> NotesHeldIn(TimeRange range, std::span<const Note> notes,
                                     const Holders& holders) {
  std::map<NoteKind, Time> last_before;
  for (const Note& note : notes) {
    if (note.first > range.from) continue;
    Time& last = last_before[note.kind];
    last = std::max(last, HeardBy(note, range.from));
  }
  std::vector<const Note*> held;
  for (const Note& note : notes) {
    if (note.kind == NoteKind::kMac || note.first > LastMomentOf(range)) continue;
    // A lease that was heard out of order may lie inside the note of another.
    const bool spans_range = note.first < range.from && note.last >= range.to;
    if (spans_range && !holders.IsOfHolderAt(range.from, note) &&
        !holders.IsOfHolderAt(LastMomentOf(range), note)) {
      continue;
    }
    // A host may have several names at once, except from DHCP, where the holder tells.
    if (note.last >= range.from || (note.last + Note::kLongestPause >= last_before[note.kind] &&
                                    holders.IsOfHolderAt(range.from, note))) {
      held.push_back(&note);
    }
  }
  return held;
}

}  // namespace

std::vector<HeldName> NamesHeldIn(TimeRange range, std::span<const Note> notes) {
  const Time end = LastMomentOf(range);
  const Holders holders(notes);
  std::vector<const Note*> held = NotesHeldIn(range, notes, holders);
  const auto is_of_last_holder = [&](const Note* note) { return holders.IsOfHolderAt(end, *note); };
  if (std::ranges::none_of(held, is_of_last_holder)) {
    for (const Note& note : notes) {
      if (note.kind != NoteKind::kMac && note.first > end && is_of_last_holder(&note))
        held.push_back(&note);
    }
  }

  using Rank = std::tuple<bool, NoteKind, std::pair<bool, Duration>, std::string_view>;
  std::vector<std::pair<Rank, const Note*>> ranked;
  ranked.reserve(held.size());
  for (const Note* note : held) {
    ranked.emplace_back(
        Rank(!is_of_last_holder(note), note->kind, DistanceFrom(end, *note), note->text), note);
  }
  std::ranges::sort(ranked, {}, &std::pair<Rank, const Note*>::first);

  std::vector<HeldName> names;
  std::map<std::pair<NoteKind, std::string_view>, size_t> places;
  for (const auto& [rank, note] : ranked) {
    const auto [place, is_new] = places.try_emplace({note->kind, note->text}, names.size());
    if (is_new) {
      names.push_back({.name = note->text,
                       .source = static_cast<NameSource>(note->kind),
                       .is_of_other_holder = std::get<0>(rank)});
    }
    HeldName& name = names[place->second];
    name.first_seen = std::min(name.first_seen.value_or(note->first), note->first);
    name.last_seen = std::max(name.last_seen.value_or(note->last), note->last);
  }
  return names;
}

std::optional<std::string> MacHeldIn(TimeRange range, std::span<const Note> notes) {
  const Time end = LastMomentOf(range);
  const Note* mac = NoteTimeline(notes, NoteKind::kMac).At(end);
  if (mac == nullptr || !Holders(notes).IsOfHolderAt(end, *mac)) return std::nullopt;
  return mac->text;
}

}  // namespace hostgraph
