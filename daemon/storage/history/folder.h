#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "core/model/result.h"
#include "core/model/time.h"
#include "daemon/system/descriptor.h"

namespace hostgraph {

// A store's folder: private to its user, locked for one writer, and labelled with its format.
class HistoryFolder {
 public:
  static constexpr uint64_t kFormatVersion = 2;

  // Creates it if need be. Changes nothing in a folder that it refuses.
  static Result<HistoryFolder> Claim(const std::string& path, Duration resolution);

  struct Format {
    uint64_t version = 0;
    Duration resolution{};
  };

  // Fails unless this version can read the store in `path`.
  static Result<Format> Inspect(const std::string& path);

  // As Claim, for a store that is only read. It keeps writers out, but not other readers.
  static Result<HistoryFolder> ClaimForReading(const std::string& path, Duration resolution);
  static Result<Descriptor> LockForReading(const std::string& path);

  // For a backup or repair of `source`: takes a new or empty folder, or clears away an unfinished
  // copy. It is no history until FinishCopy, so a copy that was cut off never passes as one.
  static Result<HistoryFolder> ClaimForCopy(const std::string& source, const std::string& path);
  Result<> FinishCopy(Format format);
  void DiscardCopy() const;

  // A sentence for the end of an error message.
  static std::string CureForDamage(const std::string& path);

  static std::string DatabaseIn(const std::string& path) { return path + "/db"; }
  static std::string SumsIn(const std::string& path) { return path + "/sums"; }

  // The names and sizes of the files that lie directly in a folder. Nothing, if it cannot be
  // listed.
  static std::optional<std::map<std::string, size_t>> FilesIn(const std::string& folder);
  static std::optional<size_t> BytesIn(const std::string& folder);

  // A new folder is labelled only once its database exists.
  bool is_new() const { return is_new_; }
  Result<> Label();

  // Before anything of the new format is written, so that an older program refuses the store.
  Result<> UpgradeLabel();

  // The first change to a store that was there already.
  Result<> MakePrivate() const;

  // After a crash the file has its old content or the new, never a part.
  Result<> Replace(const std::string& name, std::string_view content) const;

  // Whether the disk takes `bytes` more right now.
  bool CanWrite(size_t bytes) const;

  size_t DiskBytes() const {
    return BytesIn(DatabaseIn(path_)).value_or(0) + BytesIn(SumsIn(path_)).value_or(0);
  }
  const std::string& path() const { return path_; }

 private:
  Result<> Lock(const std::string& path);
  Result<> ReadFormat(Duration resolution);
  void RemoveStore() const;
  Result<> WriteLabelAs(const std::string& name, uint64_t version = kFormatVersion) const;
  Result<> RenameToLabel(const char* name);
  Result<> WriteFile(const std::string& name, std::string_view content) const;

  std::string path_;
  Descriptor lock_;
  bool is_new_ = false;
  Format format_;
};

}  // namespace hostgraph
