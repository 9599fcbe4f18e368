#pragma once

#include <map>
#include <memory>
#include <set>
#include <tuple>
#include <vector>

#include "daemon/inputs/flows/record_reader.h"
#include "daemon/inputs/frames/frame_decoder.h"

namespace hostgraph {

// Decodes NetFlow v5 and v9, IPFIX and sFlow v5, told apart by their version. Not thread-safe.
class FlowDecoder final : public ExportDecoder {
 public:
  // Data waits this long for its template.
  static constexpr Duration kLongestWait = std::chrono::minutes(30);

  // After this long, a template that the same exporter sent from another port will do.
  static constexpr Duration kWaitForOwnTemplate = std::chrono::seconds(2);

  FlowDecoder(FlowOptions options, uint64_t seed);

  void Decode(const Endpoint& exporter, Time received, Frame datagram, PacketBatch& batch) override;
  void ReleaseHeldData(Time now, PacketBatch& batch) override;

 private:
  // A domain, a port, a template id, and the number of a set that waits for that template.
  using Wait = std::tuple<DomainKey, uint16_t, uint16_t, uint64_t>;

  struct HeldSet {
    ExportHeader header;
    std::vector<uint8_t> records;
  };

  using HeldSets = std::map<uint64_t, HeldSet>;  // Numbered as they came.

  // Flow records that have their template. They are read at the end of the datagram, which may yet
  // bring their sampling rate.
  struct ReadySet {
    std::shared_ptr<const Template> definition;
    ExportHeader header;
    Frame records;
    std::vector<uint8_t> storage{};  // If they were held.
  };

  bool DecodeSets(Frame datagram, ExportHeader& header, PacketBatch& batch);
  void DecodeTemplates(Frame set, bool for_options, const ExportHeader& header, PacketBatch& batch);
  std::optional<uint32_t> DecodeOrPutOff(ReadySet set, PacketBatch& batch);
  std::optional<uint32_t> DecodeRecords(const Template& definition, Frame set,
                                        const ExportHeader& header, PacketBatch& batch);
  std::shared_ptr<const Template> FindTemplate(const ExportHeader& header, uint16_t id,
                                               bool from_any_port, PacketBatch& batch);
  void Hold(const ExportHeader& header, Frame set, PacketBatch& batch);

  void GiveUp(const HeldSet& held, PacketBatch& batch) const;

  // Whether the set has been decoded with a borrowed template, or given up.
  bool TryDecodeHeld(const HeldSet& held, Time now, PacketBatch& batch);

  // Returns the set after it.
  HeldSets::iterator Release(HeldSets::iterator held);

  FlowOptions options_;
  ExporterTable exporters_;
  RecordReader reader_;
  std::vector<ReadySet> ready_;
  HeldSets held_;
  std::set<Wait> waits_;  // One datagram can bring thousands of templates; none may search held_.
  uint64_t next_number_ = 0;
  size_t held_bytes_ = 0;
  Time next_release_ = Time::min();
};

}  // namespace hostgraph
