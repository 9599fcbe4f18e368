#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

#include "core/names/name_table.h"
#include "daemon/storage/history/database.h"
#include "daemon/storage/history/journal.h"

namespace hostgraph {

// The history's notes on hosts, as they were at one moment. Throws StorageError.
class StoredNotes final : public NoteSource {
 public:
  explicit StoredNotes(std::shared_ptr<const JournalSnapshot> stored)
      : stored_(std::move(stored)) {}

  void Fetch(std::span<const Address> hosts, NoteVisitor visit) const override;
  void FindHosts(std::string_view part, Budget& budget, HostVisitor visit) const override;

 private:
  std::shared_ptr<const JournalSnapshot> stored_;
};

// Keeps the history's notes up with a table. For one thread at a time. Throws StorageError.
class NoteWriter {
 public:
  // The notes may take about `disk_bytes`.
  NoteWriter(NameTable& table, size_t disk_bytes);

  // Gives the table the notes that were heard after `cutoff`, as far as it has room.
  void Restore(const Snapshot& stored, Time cutoff);

  void SaveChanges(Database& database);

  // Erases the notes last heard before `cutoff`, and the oldest beyond the limit. It looks again
  // once `cutoff` has moved by `period`, or there may be too many.
  void ApplyRetention(Database& database, Time cutoff, Duration period);

 private:
  NameTable& table_;
  NameTable::ChangeMark saved_;
  size_t most_notes_;
  size_t notes_at_most_ = 0;  // On the disk. A note that was saved twice counts twice.
  Time next_cutoff_ = Time::min();
};

}  // namespace hostgraph
