#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The seam to RocksDB, together with database_files.h. Everything here throws StorageError.
namespace hostgraph {

// The journal's keys only ever rise, so apart from the rest it is never rewritten by compaction.
enum class Table : uint8_t { kState, kJournal };

// Changes that are stored together or not at all.
class Changes {
 public:
  void Put(Table table, std::string_view key, std::string_view value) {
    list_.push_back(
        {.kind = Kind::kPut, .table = table, .key = std::string(key), .value = std::string(value)});
  }
  void Erase(Table table, std::string_view key) {
    list_.push_back({.kind = Kind::kErase, .table = table, .key = std::string(key), .value = {}});
  }
  void EraseRange(Table table, std::string_view from, std::string_view to) {
    list_.push_back({.kind = Kind::kEraseRange,
                     .table = table,
                     .key = std::string(from),
                     .value = std::string(to)});
  }

  size_t size() const { return list_.size(); }

 private:
  friend class Database;

  enum class Kind : uint8_t { kPut, kErase, kEraseRange };

  struct Change {
    Kind kind;
    Table table;
    std::string key;
    std::string value;
  };

  std::vector<Change> list_;
};

// Goes through one table in key order.
class Cursor {
 public:
  Cursor() = default;
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;
  virtual ~Cursor() = default;

  // Both return whether there is an entry to stand on.
  virtual bool Seek(std::string_view key) = 0;
  virtual bool Next() = 0;

  virtual std::string_view key() const = 0;
  virtual std::string_view value() const = 0;

  template <typename Visitor>
  void ForEachWithPrefix(std::string_view prefix, Visitor visit) {
    for (bool found = Seek(prefix); found && key().starts_with(prefix); found = Next()) {
      visit(key().substr(prefix.size()), value());
    }
  }
};

// The database as it was at one moment. It keeps the database open. Thread-safe.
class Snapshot {
 public:
  Snapshot() = default;
  Snapshot(const Snapshot&) = delete;
  Snapshot& operator=(const Snapshot&) = delete;
  virtual ~Snapshot() = default;

  virtual std::optional<std::string> Get(Table table, std::string_view key) const = 0;

  // It must not outlive the snapshot.
  virtual std::unique_ptr<Cursor> Open(Table table) const = 0;
};

class Database {
 public:
  enum class Mode : uint8_t { kCreate, kWrite, kRead };

  struct Options {
    std::string path;
    Mode mode = Mode::kWrite;
    size_t memory_bytes = size_t{64} << 20;
    size_t max_bytes = SIZE_MAX;  // Files and logs are kept to a small part of this.
    double bloom_bits = 10;       // For each key of Table::kState.
    // Ends the log at its first bad record, which the caller knows to be its last.
    bool skips_torn_record = false;
  };

  // How far its files have come, as far as that is synced.
  struct Position {
    uint64_t log = 0;  // The numbers of the newest.
    uint64_t manifest = 0;
    uint64_t manifest_bytes = 0;
  };

  explicit Database(const Options& options);

  // Closes it, after waiting for every snapshot to be released.
  ~Database();

  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;

  // Once this returns, the changes survive a power cut.
  void Commit(const Changes& changes);

  std::shared_ptr<const Snapshot> TakeSnapshot() const;

  // Gives the disk space of erased keys back.
  void Reclaim(Table table, std::string_view from, std::string_view to);

  // Moves what is only in the log into sorted files.
  void Flush();

  // Reads every block of every table file.
  void VerifyChecksums() const;
  void VerifyChecksums(Table table) const;

  Position CurrentPosition() const;  // Not for Mode::kRead.
  std::vector<uint64_t> TableNumbers() const;

  size_t MemoryBytes() const;
  size_t FileBytes(Table table) const;

  struct Handle;

 private:
  std::shared_ptr<Handle> handle_;
};

}  // namespace hostgraph
