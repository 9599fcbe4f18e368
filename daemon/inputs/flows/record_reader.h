#pragma once

#include "core/structures/hash.h"
#include "daemon/inputs/flows/exporter_table.h"
#include "daemon/inputs/flows/flow_ends.h"
#include "daemon/inputs/flows/running_totals.h"
#include "daemon/inputs/flows/sampled_frame.h"
#include "daemon/inputs/flows/sampling_rates.h"
#include "daemon/inputs/flows/vrf_ranks.h"

namespace hostgraph {

// Gives the records of NetFlow v9 and IPFIX their meaning.
class RecordReader {
 public:
  RecordReader(const FlowOptions& options, uint64_t seed)
      : options_(options),
        totals_(options.memory_bytes / 8 * 3),
        ends_(options.memory_bytes / 32 * 3),
        vrfs_(options.memory_bytes / 32),
        hasher_(seed) {}

  void ReadFlow(const Fields& fields, const ExportHeader& header, ExportDomain& domain,
                PacketBatch& batch);

  // Learns sampling rates and the exporter's boot time.
  void ReadOptions(const Fields& fields, const ExportHeader& header, ExportDomain& domain,
                   PacketBatch& batch);

 private:
  // `stated` is nothing if the exporter samples at an unknown rate.
  static double RateFor(std::optional<double> stated, const ExportHeader& header,
                        PacketBatch& batch);
  void ReadCounters(const Fields& fields, const ExportHeader& header, ExportDomain& domain,
                    Flow& flow, PacketBatch& batch);
  void StartAfterLastRecord(const Fields& fields, const ExportHeader& header,
                            const ExportDomain& domain, Flow& flow);
  uint64_t ConversationOf(const ExportHeader& header, const Flow& flow) const;
  uint64_t KeyOf(const Fields& fields, const ExportHeader& header, const Flow& flow) const;

  const FlowOptions& options_;
  Doubts doubts_;
  SamplingRates rates_{doubts_};
  RunningTotals totals_;
  FlowEnds ends_;
  VrfRanks vrfs_;
  Hasher hasher_;
};

}  // namespace hostgraph
