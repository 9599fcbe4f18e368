#include "daemon/storage/history/database_files.h"

#include <fmt/format.h>
#include <rocksdb/sst_file_reader.h>
#include <rocksdb/write_batch.h>

#include <algorithm>
#include <filesystem>
#include <memory>

#include "config/small_file.h"
#include "core/model/text.h"
#include "core/query/record_source.h"

namespace hostgraph {
namespace {

constexpr std::string_view kManifestPrefix = "MANIFEST-";
constexpr size_t kProbeBytes = 48;  // Longer than the part in which any two keys differ.

Table TableOfFamily(uint64_t id) { return id == 0 ? Table::kState : Table::kJournal; }

// Seeks ever further beyond `key`, until that lands on an entry that can be read. The last try is
// the file's last entry.
bool SeekPastDamage(rocksdb::Iterator& entries, const std::string& key) {
  std::string probe = key;
  probe.resize(std::max(key.size(), kProbeBytes));
  for (; !probe.empty(); probe.pop_back()) {
    const int byte = static_cast<uint8_t>(probe.back());
    for (int step = 1; byte + step <= UINT8_MAX; step *= 2) {
      probe.back() = static_cast<char>(byte + step);
      entries.Seek(probe);
      if (entries.Valid()) return true;
    }
  }
  entries.SeekToLast();
  return entries.Valid() && entries.key().ToStringView() > key;
}

class ChangeReader final : public rocksdb::WriteBatch::Handler {
 public:
  explicit ChangeReader(EntryVisitor visit) : visit_(visit) {}

  rocksdb::Status PutCF(uint32_t family, const rocksdb::Slice& key,
                        const rocksdb::Slice& value) override {
    visit_(TableOfFamily(family), key.ToStringView(), value.ToStringView());
    return rocksdb::Status::OK();
  }
  rocksdb::Status DeleteCF(uint32_t family, const rocksdb::Slice& key) override {
    visit_(TableOfFamily(family), key.ToStringView(), std::nullopt);
    return rocksdb::Status::OK();
  }
  rocksdb::Status DeleteRangeCF(uint32_t /*family*/, const rocksdb::Slice& /*from*/,
                                const rocksdb::Slice& /*to*/) override {
    return rocksdb::Status::OK();
  }

 private:
  EntryVisitor visit_;
};

}  // namespace

DatabaseFiles DatabaseFiles::In(const std::string& path) try {
  DatabaseFiles files;
  for (const auto& entry : std::filesystem::directory_iterator(path)) {
    const std::string name = entry.path().filename();
    const auto number = NumberOf(name);
    if (number && name.ends_with(".sst")) files.tables[*number] = name;
    if (number && name.ends_with(".log")) files.logs[*number] = name;
  }
  return files;
} catch (const std::filesystem::filesystem_error& error) {
  throw StorageError(fmt::format("cannot list {}: {}", path, error.code().message()));
}

std::optional<uint64_t> DatabaseFiles::NumberOf(std::string_view name) {
  return ParseDecimal(name.starts_with(kManifestPrefix) ? name.substr(kManifestPrefix.size())
                                                        : name.substr(0, name.find('.')));
}

std::string CurrentManifest(const std::string& path) {
  const std::string name(Trim(ReadSmallFile(path + "/CURRENT", 256).value_or("")));
  const bool is_valid =
      name.starts_with(kManifestPrefix) && DatabaseFiles::NumberOf(name).has_value();
  return is_valid ? name : "";
}

uint64_t OldestWriteIn(const std::string& path) {
  rocksdb::SstFileReader file{rocksdb::Options()};
  // A file that compaction makes inherits this from the oldest of its inputs.
  return file.Open(path).ok() ? file.GetTableProperties()->creation_time : 0;
}

bool ReadTableFile(const std::string& path, EntryVisitor visit) {
  rocksdb::SstFileReader file{rocksdb::Options()};
  if (!file.Open(path).ok()) return false;
  const Table table = TableOfFamily(file.GetTableProperties()->column_family_id);
  rocksdb::ReadOptions once;
  once.fill_cache = false;
  const std::unique_ptr<rocksdb::Iterator> entries(file.NewIterator(once));
  const auto take = [&] {
    visit(table, entries->key().ToStringView(), entries->value().ToStringView());
  };
  std::string last_key;
  entries->SeekToFirst();
  for (bool is_whole = true;; is_whole = false) {
    for (; entries->Valid(); entries->Next()) {
      take();
      last_key = entries->key().ToStringView();
    }
    if (entries->status().ok()) return is_whole;
    if (!SeekPastDamage(*entries, last_key)) return false;
    // The seek may have passed over sound blocks, which are read backwards.
    const std::string found = entries->key().ToString();
    for (; entries->Valid() && entries->key().ToStringView() > last_key; entries->Prev()) take();
    last_key = found;
    entries->Seek(found);
  }
}

bool ReadLogRecord(std::string_view record, EntryVisitor visit) {
  ChangeReader reader(visit);
  return rocksdb::WriteBatch(std::string(record)).Iterate(&reader).ok();
}

}  // namespace hostgraph
