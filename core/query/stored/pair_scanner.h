#pragma once

#include <array>
#include <optional>

#include "core/query/record_source.h"
#include "core/query/scan.h"
#include "core/query/stored/pair_totals.h"

namespace hostgraph {

class HostSums;

// Serves a Scan from the merged pairs of a store. It gives the hosts of each pair the same two ids.
class PairScanner {
 public:
  PairScanner(const RecordSource& source, Budget& budget) : source_(source), budget_(budget) {}

  void Run(const Scan& scan);

  static bool IsPassing(HostId host) { return host >= kLowerId; }
  Address AddressOf(HostId passing) const { return passing == kLowerId ? pair_.low : pair_.high; }

  // The ids of a pair's hosts, until the next call.
  PairOfIds Pass(const SortedPair& pair) {
    pair_ = pair;
    return {.low = kLowerId, .high = pair.low == pair.high ? kLowerId : kLowerId + 1};
  }

  // The share that is done, while the first scan is under way.
  std::optional<double> progress() const;

 private:
  static constexpr HostId kLowerId = UINT32_MAX - 1;

  std::unique_ptr<PairStream> Open(TimeRange range);
  void ReadOnce(const Scan& scan, HostSums* hosts);
  void Compare(TimeRange range, TimeRange baseline, const Scan::Conversations& conversations);

  const RecordSource& source_;
  Budget& budget_;
  SortedPair pair_;
  uint64_t spent_before_ = 0;
  size_t steps_ = 0;                 // Of the reading that is under way.
  const HostSums* hosts_ = nullptr;  // Likewise.
  size_t scans_ = 0;
};

}  // namespace hostgraph
