#pragma once

#include <map>
#include <memory>
#include <optional>

#include "daemon/inputs/flows/export_header.h"
#include "daemon/inputs/flows/template.h"
#include "daemon/inputs/source/packet_batch.h"

namespace hostgraph {

// What is known of one domain of one exporter.
struct ExportDomain {
  using Templates = std::map<uint16_t, std::shared_ptr<const Template>>;

  // What came from one source port.
  struct Session {
    // `units` is how far this datagram moves the sequence number, if that is known. Returns how
    // many were missed before it.
    uint32_t Advance(uint32_t sequence, std::optional<uint32_t> units);

    Templates templates;
    std::optional<uint32_t> last_sequence;
    uint32_t last_units = 0;
    Time last_received{};
    uint64_t last_used = 0;
  };

  std::map<uint16_t, Session> sessions;
  Templates newest;           // From any port.
  bool changes_port = false;  // Its data comes from other ports than its templates do.
  std::optional<Time> boot_time;
  uint64_t last_used = 0;
  size_t bytes = 0;
};

// The state of all exporters, within a limit. The domain that was quiet longest makes way.
class ExporterTable {
 public:
  static constexpr size_t kMaxSessions = 32;  // In each domain.
  static constexpr size_t kMaxSamplers = 4096;

  explicit ExporterTable(size_t memory_bytes) : memory_bytes_(memory_bytes) {}

  // The references are valid until the next call for another domain.
  std::pair<ExportDomain&, ExportDomain::Session&> Touch(const ExportHeader& header,
                                                         PacketBatch& batch);

  // False if the domain has no room for another template.
  bool Define(const ExportHeader& header, uint16_t id, Template definition, PacketBatch& batch);

  // Without a sampler, the rate is for all of the domain's records.
  void SetRate(const DomainKey& domain, std::optional<uint64_t> sampler, uint64_t rate);
  std::optional<uint64_t> RateOf(const DomainKey& domain, std::optional<uint64_t> sampler) const;

 private:
  void Recount(ExportDomain& domain);
  void MakeRoom(const ExportDomain& kept, PacketBatch& batch);

  size_t memory_bytes_;
  size_t used_bytes_ = 0;
  uint64_t uses_ = 0;
  std::map<DomainKey, ExportDomain> domains_;
  std::map<std::pair<DomainKey, std::optional<uint64_t>>, uint64_t> rates_;
};

}  // namespace hostgraph
