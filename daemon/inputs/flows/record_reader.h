#pragma once

#include "core/structures/hash.h"
#include "daemon/inputs/flows/exporter_table.h"
#include "daemon/inputs/flows/running_totals.h"
#include "daemon/inputs/flows/sampled_frame.h"

namespace hostgraph {

// Gives the records of NetFlow v9 and IPFIX their meaning.
class RecordReader {
 public:
  RecordReader(const FlowOptions& options, ExporterTable& exporters, uint64_t seed)
      : options_(options),
        exporters_(exporters),
        totals_(options.memory_bytes / 2),
        hasher_(seed) {}

  void ReadFlow(const Fields& fields, const ExportHeader& header, const ExportDomain& domain,
                PacketBatch& batch);

  // Learns sampling rates and the exporter's boot time.
  void ReadOptions(const Fields& fields, const ExportHeader& header, ExportDomain& domain);

 private:
  uint64_t RateFor(const Fields& fields, const ExportHeader& header, PacketBatch& batch) const;
  // As the exporter has it. Nothing if the record names a sampler whose rate is not known.
  std::optional<uint64_t> StatedRate(const Fields& fields, const ExportHeader& header) const;
  void ReadCounters(const Fields& fields, const ExportHeader& header, Flow& flow,
                    PacketBatch& batch);
  uint64_t KeyOf(const Fields& fields, const ExportHeader& header, const Flow& flow) const;

  const FlowOptions& options_;
  ExporterTable& exporters_;
  RunningTotals totals_;
  Hasher hasher_;
};

}  // namespace hostgraph
