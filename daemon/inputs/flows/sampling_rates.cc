#include "daemon/inputs/flows/sampling_rates.h"

namespace hostgraph {
namespace {

// Some exporters send their rates in a domain of their own.
DomainKey AnyDomainOf(DomainKey domain) {
  domain.id = UINT64_MAX;
  return domain;
}

// Forgets one entry of a full table, unless it has this key already.
template <typename Table>
void MakeRoomFor(const typename Table::key_type& key, Table& table) {
  if (table.size() >= SamplingRates::kMaxRates && !table.contains(key)) table.erase(table.begin());
}

// Where the flow was observed. Zero stands for none.
std::optional<uint64_t> InterfaceOf(const Fields& fields) {
  const bool is_egress = fields.Has(Field::kOutputInterface) &&
                         (fields.IsEgress() || !fields.Has(Field::kInputInterface));
  const uint64_t index =
      fields.Number(is_egress ? Field::kOutputInterface : Field::kInputInterface);
  return index == 0 ? std::nullopt : std::optional(index);
}

}  // namespace

SamplingRates::ScopeIds SamplingRates::ScopesIn(const Fields& fields) {
  return {fields.Find(Field::kSelectionSequence), fields.Find(Field::kSamplerId),
          fields.Find(Field::kTemplateId),        InterfaceOf(fields),
          fields.Find(Field::kObservationPoint),  fields.Find(Field::kMeteringProcess),
          fields.Find(Field::kLineCard)};
}

void SamplingRates::Learn(const Fields& fields, const ExportHeader& header, PacketBatch& batch) {
  DomainKey domain = header.domain;
  // Domain zero stands for the whole system.
  const uint64_t named_domain = fields.Number(Field::kObservationDomain);
  if (named_domain != 0) domain.id = named_domain;
  const std::optional<StatedRate> rate = ReadStatedRate(fields, RateOrigin::kOptions);
  if (!rate) {
    LearnSequence(fields, domain);
    return;
  }
  if (rate->doubt) Raise(*rate->doubt, header, batch);
  if (rate->one_in != 1) NoteSampling(header, batch);

  const ScopeIds ids = ScopesIn(fields);
  for (size_t i = 0; i < ids.size(); ++i) {
    const std::optional<uint64_t>& id = ids[i];
    if (!id) continue;
    const auto scope = static_cast<Scope>(i);
    Set(domain, scope, *id, rate->one_in);
    // A template's id means nothing in another domain.
    if (scope != Scope::kTemplate) Set(AnyDomainOf(domain), scope, *id, rate->one_in);
  }
  if (ids != ScopeIds{}) return;
  Set(domain, Scope::kWhole, 0, rate->one_in);
  if (named_domain == 0) Set(AnyDomainOf(domain), Scope::kWhole, domain.id, rate->one_in);
}

void SamplingRates::Set(const DomainKey& domain, Scope scope, uint64_t id, double rate) {
  MakeRoomFor({domain, scope, id}, rates_);
  rates_[{domain, scope, id}] = rate;
  if (scope != Scope::kProcess) return;
  MakeRoomFor(domain, newest_process_rates_);
  newest_process_rates_[domain] = rate;
}

// RFC 5476, section 6.5.1. The selectors' own rates may come later.
void SamplingRates::LearnSequence(const Fields& fields, const DomainKey& domain) {
  if (!fields.Has(Field::kSelectionSequence) || !fields.Has(Field::kSamplerId)) return;
  const std::pair key(domain, fields.Number(Field::kSelectionSequence));
  MakeRoomFor(key, sequences_);
  Selectors& selectors = sequences_[key];
  for (size_t i = 0; i < selectors.size(); ++i)
    selectors[i] = fields.Find(Repeat(Field::kSamplerId, i));
}

void SamplingRates::NoteSampling(const ExportHeader& header, PacketBatch& batch) {
  MakeRoomFor(AnyDomainOf(header.domain), samples_);
  bool& samples = samples_.try_emplace(AnyDomainOf(header.domain), true).first->second;
  if (!std::exchange(samples, true)) Raise(Doubt::kLateRate, header, batch);
}

// RouterOS's records for IPv6 lack the marks of those for IPv4, so the exporter is remembered.
RateOrigin SamplingRates::OriginOfFlow(const Fields& fields, const ExportHeader& header) {
  if (LooksLikeRouterOs(fields)) {
    MakeRoomFor(header.domain, router_os_);
    router_os_.insert(header.domain);
  }
  return router_os_.contains(header.domain) ? RateOrigin::kFlowOfRouterOs : RateOrigin::kFlow;
}

std::optional<double> SamplingRates::RateOf(const Fields& fields, const ExportHeader& header,
                                            PacketBatch& batch) {
  const auto stated = ReadStatedRate(fields, OriginOfFlow(fields, header));
  if (stated && stated->doubt) Raise(*stated->doubt, header, batch);
  if (stated && stated->one_in >= 1) return stated->one_in;

  MakeRoomFor(AnyDomainOf(header.domain), samples_);
  const bool samples = samples_[AnyDomainOf(header.domain)];
  const bool names_sampler =
      fields.Number(Field::kSamplerId) != 0 || fields.Number(Field::kSelectionSequence) != 0;
  if (!samples && !names_sampler && !stated) return 1;

  std::optional<double> rate = FindNamed(fields, header);
  // Sampler zero stands for none.
  if (!rate && !names_sampler && fields.Has(Field::kSamplerId)) return 1;
  if (!rate) rate = Guess(fields, header, batch);
  if (rate && *rate >= 1) return rate;
  Raise(Doubt::kUnknownRate, header, batch);
  return std::nullopt;
}

std::optional<double> SamplingRates::Find(const DomainKey& domain, Scope scope, uint64_t id) const {
  auto found = rates_.find({domain, scope, id});
  if (found == rates_.end() && scope != Scope::kWhole)
    found = rates_.find({AnyDomainOf(domain), scope, id});
  return found == rates_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<double> SamplingRates::FindSequence(const DomainKey& domain, uint64_t id) const {
  const auto sequence = sequences_.find({domain, id});
  if (sequence == sequences_.end()) return std::nullopt;
  double rate = 1;
  for (const std::optional<uint64_t>& selector : sequence->second) {
    if (selector)
      rate *= Find(domain, Scope::kSampler, *selector).value_or(StatedRate::kUnreadable);
  }
  return rate;
}

std::optional<double> SamplingRates::FindNamed(const Fields& fields,
                                               const ExportHeader& header) const {
  const DomainKey& domain = header.domain;
  if (const auto sequence = fields.Find(Field::kSelectionSequence)) {
    if (const auto rate = FindSequence(domain, *sequence)) return rate;
  }
  // An interface's rate may have come with another sampler than the record's.
  const auto sampler = fields.Find(Field::kSamplerId);
  if (sampler && !Find(domain, Scope::kSampler, *sampler) && FindCommon(domain, Scope::kSampler))
    return std::nullopt;
  ScopeIds ids = ScopesIn(fields);
  ids[static_cast<size_t>(Scope::kTemplate)] = header.template_id;
  // In NetFlow v9, a line card is known by its source id.
  std::optional<uint64_t>& card = ids[static_cast<size_t>(Scope::kLineCard)];
  card = card.value_or(domain.id);
  for (size_t i = 0; i < ids.size(); ++i) {
    const std::optional<uint64_t>& id = ids[i];
    if (const auto rate = id ? Find(domain, static_cast<Scope>(i), *id) : std::nullopt) return rate;
  }
  if (!fields.Has(Field::kFlowDirection) && fields.Has(Field::kOutputInterface)) {
    if (const auto rate = Find(domain, Scope::kInterface, fields.Number(Field::kOutputInterface)))
      return rate;
  }
  return Find(domain, Scope::kWhole, 0);
}

// The rate on which all of a kind agree. Of many, the first are asked.
std::optional<double> SamplingRates::FindCommon(const DomainKey& domain, Scope scope) const {
  constexpr int kMostAsked = 64;
  std::optional<double> common;
  const auto end = rates_.upper_bound({domain, scope, UINT64_MAX});
  auto entry = rates_.lower_bound({domain, scope, 0});
  for (int asked = 0; entry != end && asked < kMostAsked; ++entry, ++asked) {
    if (common && *common != entry->second) return StatedRate::kUnreadable;
    common = entry->second;
  }
  return common;
}

std::optional<double> SamplingRates::GuessFromScope(const DomainKey& domain, Scope scope,
                                                    const ExportHeader& header,
                                                    PacketBatch& batch) {
  const auto rate = FindCommon(domain, scope);
  if (!rate) return std::nullopt;
  // A process that restarts has a new id, and nothing withdraws the rate of its old one.
  if (const auto newest = newest_process_rates_.find(domain);
      scope == Scope::kProcess && newest != newest_process_rates_.end() && newest->second >= 1 &&
      newest->second != *rate) {
    Raise(Doubt::kNewestRate, header, batch);
    return newest->second;
  }
  // A process or a line card speaks for the domain in which it exports.
  const bool is_sure = scope >= Scope::kProcess && domain == header.domain;
  if (!is_sure && *rate > 1) Raise(Doubt::kGuessedRate, header, batch);
  return rate;
}

// The system's rate, or else that of a kind of scope which the record does not name.
std::optional<double> SamplingRates::Guess(const Fields& fields, const ExportHeader& header,
                                           PacketBatch& batch) {
  const ScopeIds ids = ScopesIn(fields);
  for (const DomainKey& domain : {header.domain, AnyDomainOf(header.domain)}) {
    if (const auto rate = FindCommon(domain, Scope::kWhole)) {
      // In IPFIX, only domain zero speaks for the others.
      const bool is_sure = domain == header.domain || !header.is_ipfix() ||
                           rates_.contains({domain, Scope::kWhole, 0});
      if (!is_sure && *rate > 1) Raise(Doubt::kGuessedRate, header, batch);
      return rate;
    }
    for (size_t i = 0; i < ids.size(); ++i) {
      const auto scope = static_cast<Scope>(i);
      if (ids[i] || scope == Scope::kTemplate) continue;
      if (const auto rate = GuessFromScope(domain, scope, header, batch)) return rate;
    }
  }
  return std::nullopt;
}

void SamplingRates::Raise(Doubt doubt, const ExportHeader& header, PacketBatch& batch) {
  if (!header.set_rate) doubts_.Raise(doubt, header.domain.exporter, batch);
}

}  // namespace hostgraph
