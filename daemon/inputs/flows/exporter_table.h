#pragma once

#include <map>
#include <memory>
#include <optional>

#include "daemon/inputs/flows/export_header.h"
#include "daemon/inputs/flows/numberings.h"
#include "daemon/inputs/flows/sampled_frame.h"
#include "daemon/inputs/flows/second_counters.h"
#include "daemon/inputs/flows/template.h"
#include "daemon/inputs/source/packet_batch.h"

namespace hostgraph {

// What is known of one domain of one exporter.
struct ExportDomain {
  using Templates = std::map<uint16_t, std::shared_ptr<const Template>>;

  // What came from one source port.
  struct Session {
    Templates templates;
    Numberings numberings;
    uint64_t last_used = 0;
  };

  std::map<uint16_t, Session> sessions;
  Templates newest;           // From any port.
  bool changes_port = false;  // Its data comes from other ports than its templates do.
  std::optional<Time> boot_time;
  Time first_heard = Time::max();
  SecondCounters second_counters;
  uint64_t last_used = 0;
  size_t bytes = 0;
};

// The state of all exporters, within a limit. The domain that was quiet longest makes way.
class ExporterTable {
 public:
  static constexpr size_t kMaxSessions = 32;  // In each domain.

  // `options` outlives it.
  explicit ExporterTable(const FlowOptions& options)
      : options_(options), memory_bytes_(options.memory_bytes / 4) {}

  // The references are valid until the next call for another domain.
  std::pair<ExportDomain&, ExportDomain::Session&> Touch(const ExportHeader& header,
                                                         PacketBatch& batch);

  // False if the domain has no room for another template.
  bool Define(const ExportHeader& header, uint16_t id, Template definition, PacketBatch& batch);

  // `units` is how far this datagram moves the sequence number, if that is known.
  void NoteSequence(const ExportHeader& header, std::optional<uint32_t> units, PacketBatch& batch);

  // Counts the sequence gaps that are certain by `now`.
  void SettleGaps(Time now, PacketBatch& batch);
  bool has_open_gaps() const { return has_open_gaps_; }

 private:
  void CountLoss(const DomainKey& domain, const Numberings::Loss& loss, PacketBatch& batch) const;
  void Recount(ExportDomain& domain);
  void MakeRoom(const ExportDomain& kept, PacketBatch& batch);

  const FlowOptions& options_;
  size_t memory_bytes_;
  size_t used_bytes_ = 0;
  uint64_t uses_ = 0;
  std::map<DomainKey, ExportDomain> domains_;
  bool has_open_gaps_ = false;
};

}  // namespace hostgraph
