#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "daemon/storage/sums/periods.h"

namespace hostgraph {

// A sum's file is gone or fails its checksum. The journal still has the traffic, and whoever asks
// again gets it from there.
struct DamagedSum : StorageError {
  using StorageError::StorageError;
};

// One sum's file, which never changes. An empty one says that the sum was not worth its room.
// Thread-safe.
class StoredSum {
 public:
  static std::string FileName(SumKey key, uint64_t fingerprint, size_t bytes);

  // Null if the file's name is not that of a sum.
  static std::shared_ptr<StoredSum> OfFile(const std::string& folder, std::string_view name,
                                           size_t bytes);

  StoredSum(const std::string& folder, SumKey key, uint64_t fingerprint, size_t bytes)
      : path_(folder + '/' + FileName(key, fingerprint, bytes)),
        key_(key),
        fingerprint_(fingerprint),
        bytes_(bytes) {}
  StoredSum(const StoredSum&) = delete;
  StoredSum& operator=(const StoredSum&) = delete;
  ~StoredSum();

  const std::string& path() const { return path_; }
  SumKey key() const { return key_; }
  uint64_t fingerprint() const { return fingerprint_; }
  size_t bytes() const { return bytes_; }

  bool is_damaged() const { return is_damaged_; }
  [[noreturn]] void ThrowDamaged(std::string_view cause) const;

  // The file goes when the last query has done with it.
  void Discard() const { is_discarded_ = true; }

 private:
  std::string path_;
  SumKey key_;
  uint64_t fingerprint_;
  size_t bytes_;
  mutable std::atomic<bool> is_damaged_ = false;
  mutable std::atomic<bool> is_discarded_ = false;
};

using StoredSums = std::map<SumKey, std::shared_ptr<const StoredSum>>;

}  // namespace hostgraph
