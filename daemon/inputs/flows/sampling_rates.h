#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <tuple>
#include <utility>

#include "daemon/inputs/flows/doubts.h"
#include "daemon/inputs/flows/export_header.h"
#include "daemon/inputs/flows/stated_rate.h"
#include "daemon/inputs/flows/template.h"

namespace hostgraph {

// The sampling rates that exporters have announced, and which of them applies to a record.
class SamplingRates {
 public:
  static constexpr size_t kMaxRates = 4096;

  explicit SamplingRates(Doubts& doubts) : doubts_(doubts) {}

  // From an options record.
  void Learn(const Fields& fields, const ExportHeader& header, PacketBatch& batch);

  // What the exporter says of a flow record. Nothing if it samples at an unknown rate.
  std::optional<double> RateOf(const Fields& fields, const ExportHeader& header,
                               PacketBatch& batch);

 private:
  // What a rate is for. The narrowest comes first, and wins.
  enum class Scope : uint8_t {
    kSequence,  // Of selectors, one after the other.
    kSampler,
    kTemplate,
    kInterface,
    kPoint,
    kProcess,  // Or cache.
    kLineCard,
    kWhole,  // A domain, or under any domain the system.
  };
  static constexpr size_t kNarrowScopes = static_cast<size_t>(Scope::kWhole);

  using Key = std::tuple<DomainKey, Scope, uint64_t>;
  using ScopeIds = std::array<std::optional<uint64_t>, kNarrowScopes>;
  using Selectors = std::array<std::optional<uint64_t>, kMaxRepeats>;

  static ScopeIds ScopesIn(const Fields& fields);

  void Set(const DomainKey& domain, Scope scope, uint64_t id, double rate);
  void LearnSequence(const Fields& fields, const DomainKey& domain);
  void NoteSampling(const ExportHeader& header, PacketBatch& batch);
  RateOrigin OriginOfFlow(const Fields& fields, const ExportHeader& header);

  // These return nothing if no rate applies, and StatedRate::kUnreadable if an unknown one does.
  std::optional<double> Find(const DomainKey& domain, Scope scope, uint64_t id) const;
  std::optional<double> FindSequence(const DomainKey& domain, uint64_t id) const;
  std::optional<double> FindNamed(const Fields& fields, const ExportHeader& header) const;
  std::optional<double> FindCommon(const DomainKey& domain, Scope scope) const;
  std::optional<double> GuessFromScope(const DomainKey& domain, Scope scope,
                                       const ExportHeader& header, PacketBatch& batch);
  std::optional<double> Guess(const Fields& fields, const ExportHeader& header, PacketBatch& batch);

  void Raise(Doubt doubt, const ExportHeader& header, PacketBatch& batch);

  Doubts& doubts_;
  std::map<Key, double> rates_;
  std::map<DomainKey, double> newest_process_rates_;
  std::set<DomainKey> router_os_;
  std::map<std::pair<DomainKey, uint64_t>, Selectors> sequences_;
  // For each exporter, whether it has spoken of sampling. False if it has only sent flows.
  std::map<DomainKey, bool> samples_;
};

}  // namespace hostgraph
