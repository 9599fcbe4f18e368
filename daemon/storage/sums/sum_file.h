#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <memory>
#include <span>
#include <string>

#include "core/query/pair_stream.h"
#include "daemon/storage/history/block_coding.h"
#include "daemon/storage/sums/stored_sum.h"
#include "daemon/system/descriptor.h"

namespace hostgraph {

// docs/history.md gives the format. Everything here throws StorageError.

// Throws DamagedSum. It keeps no file open, so that a query can merge any number.
std::unique_ptr<PairStream> OpenSumFile(std::shared_ptr<const StoredSum> sum, Duration resolution,
                                        Budget& budget);

// Writes a sum under a passing name, which it removes unless the sum is finished.
class SumFileWriter {
 public:
  static constexpr std::string_view kUnfinishedName = "unfinished";

  SumFileWriter(std::string folder, SumKey key, uint64_t fingerprint, Duration resolution);
  SumFileWriter(const SumFileWriter&) = delete;
  SumFileWriter& operator=(const SumFileWriter&) = delete;
  ~SumFileWriter();

  // Pairs do not fall.
  void Add(const SortedPair& pair, std::span<const LabelSum> sums);

  size_t bytes() const { return written_ + block_.bytes().size(); }

  // The file gets its name only once it is on the disk whole.
  std::shared_ptr<const StoredSum> Finish();

 private:
  std::string UnfinishedPath() const { return folder_ + '/' + std::string(kUnfinishedName); }
  void WriteBlock();
  [[noreturn]] void ThrowLastError() const;

  std::string folder_;
  SumKey key_;
  uint64_t fingerprint_;
  Duration resolution_;
  Descriptor file_;
  size_t written_ = 0;
  Encoder block_;
  EdgeCoder edge_;
  boost::unordered_flat_map<uint32_t, uint64_t> numbers_;  // Of the block's keys.
};

}  // namespace hostgraph
