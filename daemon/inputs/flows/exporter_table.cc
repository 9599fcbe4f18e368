#include "daemon/inputs/flows/exporter_table.h"

#include <algorithm>

namespace hostgraph {
namespace {

constexpr size_t kDomainBytes = 512;
constexpr size_t kEntryBytes = 128;

// A larger jump is an exporter that has restarted, or a datagram that was overtaken.
constexpr uint32_t kLargestGap = 1U << 24;

constexpr auto kLastUsed = [](const auto& entry) { return entry.second.last_used; };

size_t BytesOf(const Template& definition) { return kEntryBytes + definition.MemoryBytes(); }

// Some exporters send their samplers in a domain of their own.
DomainKey AnyDomainOf(DomainKey domain) {
  domain.id = UINT64_MAX;
  return domain;
}

}  // namespace

uint32_t ExportDomain::Session::Advance(uint32_t sequence, std::optional<uint32_t> units) {
  uint32_t missed = 0;
  if (last_sequence) {
    const uint32_t step = sequence - *last_sequence;
    // Some exporters count a datagram's records before they number it.
    if (step != units && step - last_units < kLargestGap) missed = step - last_units;
  }
  last_sequence = units ? std::optional(sequence) : std::nullopt;
  last_units = units.value_or(0);
  return missed;
}

std::pair<ExportDomain&, ExportDomain::Session&> ExporterTable::Touch(const ExportHeader& header,
                                                                      PacketBatch& batch) {
  ExportDomain& domain = domains_[header.domain];
  const auto [session, added] = domain.sessions.try_emplace(header.port);
  domain.last_used = session->second.last_used = ++uses_;
  if (added) {
    if (domain.sessions.size() > kMaxSessions) {
      domain.sessions.erase(std::ranges::min_element(domain.sessions, {}, kLastUsed));
    }
    Recount(domain);
    MakeRoom(domain, batch);
  }
  return {domain, session->second};
}

bool ExporterTable::Define(const ExportHeader& header, uint16_t id, Template definition,
                           PacketBatch& batch) {
  const auto [domain, session] = Touch(header, batch);
  if (!session.templates.contains(id) && domain.bytes > memory_bytes_ / 4) {
    ++batch.flows[FlowEvent::kForgottenTemplate];
    return false;
  }
  // Without a recount, because one datagram can bring thousands of templates.
  const auto shared = std::make_shared<const Template>(std::move(definition));
  used_bytes_ -= domain.bytes;
  for (auto* entry : {&domain.newest[id], &session.templates[id]}) {
    if (*entry) domain.bytes -= BytesOf(**entry);
    domain.bytes += BytesOf(*shared);
    *entry = shared;
  }
  used_bytes_ += domain.bytes;
  MakeRoom(domain, batch);
  return true;
}

void ExporterTable::SetRate(const DomainKey& domain, std::optional<uint64_t> sampler,
                            uint64_t rate) {
  if (rates_.size() >= kMaxSamplers && !rates_.contains({domain, sampler}))
    rates_.erase(rates_.begin());
  rates_[{domain, sampler}] = rate;
  if (sampler && rates_.size() < kMaxSamplers) rates_[{AnyDomainOf(domain), sampler}] = rate;
}

std::optional<uint64_t> ExporterTable::RateOf(const DomainKey& domain,
                                              std::optional<uint64_t> sampler) const {
  if (rates_.empty()) return std::nullopt;
  auto found = rates_.find({domain, sampler});
  if (found == rates_.end() && sampler) found = rates_.find({AnyDomainOf(domain), sampler});
  if (found == rates_.end() && sampler) found = rates_.find({domain, std::nullopt});
  return found == rates_.end() ? std::nullopt : std::optional(found->second);
}

void ExporterTable::Recount(ExportDomain& domain) {
  used_bytes_ -= std::exchange(domain.bytes, kDomainBytes);
  const auto add = [&](const ExportDomain::Templates& templates) {
    domain.bytes += kEntryBytes;
    for (const auto& [id, definition] : templates) domain.bytes += BytesOf(*definition);
  };
  add(domain.newest);
  for (const auto& [port, session] : domain.sessions) add(session.templates);
  used_bytes_ += domain.bytes;
}

void ExporterTable::MakeRoom(const ExportDomain& kept, PacketBatch& batch) {
  while (used_bytes_ > memory_bytes_) {
    const auto quietest = std::ranges::min_element(domains_, {}, kLastUsed);
    if (&quietest->second == &kept) return;
    used_bytes_ -= quietest->second.bytes;
    batch.flows[FlowEvent::kForgottenTemplate] += quietest->second.newest.size();
    domains_.erase(quietest);
  }
}

}  // namespace hostgraph
