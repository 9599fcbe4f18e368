#include "daemon/storage/history/stored_notes.h"

#include <algorithm>
#include <chrono>
#include <functional>
#include <map>
#include <string>
#include <tuple>

#include "daemon/storage/history/coding.h"
#include "daemon/system/log.h"

namespace hostgraph {
namespace {

constexpr size_t kDiskPerNote = 100;
constexpr size_t kNotesPerCommit = 4096;

// All but its end, which is the value. So a note that grows replaces itself.
std::string KeyOfNote(const Note& note) {
  Encoder key = KeyOf(KeyKind::kNote);
  key.Host(note.host).Byte(static_cast<uint8_t>(note.kind)).Byte(note.is_from_outside ? 1 : 0);
  return key.Instant(note.first).Text(note.text).bytes();
}

// Goes on while `visit` returns true.
void ForEachNote(Cursor& cursor, const Encoder& prefix,
                 absl::FunctionRef<bool(const Note&)> visit) {
  for (bool found = cursor.Seek(prefix.bytes()); found && cursor.key().starts_with(prefix.bytes());
       found = cursor.Next()) {
    Decoder key(cursor.key().substr(1));
    Note note;
    note.host = key.Host();
    note.kind = static_cast<NoteKind>(key.Byte());
    note.is_from_outside = key.Byte() != 0;
    note.first = key.Instant();
    note.text = key.Text();
    note.last = Decoder(cursor.value()).Instant();
    if (IsKnown(note.kind) && !visit(note)) return;
  }
}

void ForAllNotes(const Snapshot& stored, absl::FunctionRef<void(const Note&)> visit) {
  ForEachNote(*stored.Open(Table::kState), KeyOf(KeyKind::kNote), [&](const Note& note) {
    visit(note);
    return true;
  });
}

// Picks the notes that are most worth keeping: those of local hosts, their leases first, and then
// the newest.
class NoteSelection {
 public:
  NoteSelection(const Snapshot& stored, const NameTable& table, Time cutoff, size_t most)
      : table_(table), cutoff_(cutoff) {
    ForAllNotes(stored, [&](const Note& note) {
      if (!IsExpired(note)) ++room_[WorthOf(note)];
    });
    for (auto& [worth, room] : room_) {
      room = std::min(room, most);
      most -= room;
    }
  }

  // A name still holds for a while after it was heard.
  bool IsExpired(const Note& note) const { return note.last + Note::kLongestPause < cutoff_; }

  // To be asked once for each note.
  bool Takes(const Note& note) {
    if (IsExpired(note)) return false;
    size_t& room = room_[WorthOf(note)];
    if (room == 0) return false;
    --room;
    return true;
  }

 private:
  using Worth = std::tuple<bool, bool, Time>;

  Worth WorthOf(const Note& note) const {
    const bool is_local = table_.IsLocal(note.host);
    return {is_local, is_local && note.kind == NoteKind::kDhcp,
            Floor(note.last, std::chrono::hours(1))};
  }

  const NameTable& table_;
  Time cutoff_;
  std::map<Worth, size_t, std::greater<>> room_;
};

}  // namespace

void StoredNotes::Fetch(std::span<const Address> hosts, NoteVisitor visit) const {
  const auto cursor = stored_->data().Open(Table::kState);
  for (const Address host : hosts) {
    ForEachNote(*cursor, KeyOf(KeyKind::kNote).Host(host), [&](const Note& note) {
      visit(note);
      return true;
    });
  }
}

void StoredNotes::FindHosts(std::string_view part, Budget& budget, HostVisitor visit) const {
  constexpr size_t kStepsPerNote = 8;
  Address previous;
  ForEachNote(*stored_->data().Open(Table::kState), KeyOf(KeyKind::kNote), [&](const Note& note) {
    const bool matches = note.kind != NoteKind::kMac && note.text.find(part) != std::string::npos;
    if (matches && std::exchange(previous, note.host) != note.host) visit(note.host);
    return budget.Spend(kStepsPerNote);
  });
}

NoteWriter::NoteWriter(NameTable& table, size_t disk_bytes)
    : table_(table), most_notes_(disk_bytes / kDiskPerNote) {}

void NoteWriter::Restore(const Snapshot& stored, Time cutoff) {
  NoteSelection selection(stored, table_, cutoff, table_.ExpectedCapacity());
  ForAllNotes(stored, [&](const Note& note) {
    ++notes_at_most_;
    if (selection.Takes(note)) {
      table_.Restore(note);
    } else if (!selection.IsExpired(note)) {
      table_.NoteLeftOut(note);
    }
  });
}

void NoteWriter::SaveChanges(Database& database) {
  table_.TakeChanges(saved_, kNotesPerCommit, [&](std::span<const Note> notes) {
    Changes changes;
    for (const Note& note : notes)
      changes.Put(Table::kState, KeyOfNote(note), Encoder().Instant(note.last).bytes());
    database.Commit(changes);
    notes_at_most_ += notes.size();
  });
}

void NoteWriter::ApplyRetention(Database& database, Time cutoff, Duration period) {
  if (notes_at_most_ == 0 || (cutoff < next_cutoff_ && notes_at_most_ <= most_notes_)) return;
  const auto stored = database.TakeSnapshot();
  NoteSelection selection(*stored, table_, cutoff, most_notes_ / 4 * 3);
  size_t kept = 0;
  size_t crowded_out = 0;
  Changes changes;
  ForAllNotes(*stored, [&](const Note& note) {
    if (selection.Takes(note)) {
      ++kept;
      return;
    }
    if (!selection.IsExpired(note)) ++crowded_out;
    changes.Erase(Table::kState, KeyOfNote(note));
    if (changes.size() >= kNotesPerCommit) database.Commit(std::exchange(changes, {}));
  });
  if (changes.size() > 0) database.Commit(changes);
  if (crowded_out > 0)
    Log(LogLevel::kWarning, "removed the {} oldest names to keep to history.max_size", crowded_out);
  notes_at_most_ = kept;
  next_cutoff_ = cutoff + period;
}

}  // namespace hostgraph
