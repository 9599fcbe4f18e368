#include "daemon/inputs/flows/exporter_table.h"

#include <algorithm>
#include <utility>

namespace hostgraph {
namespace {

constexpr size_t kDomainBytes = 512;
constexpr size_t kEntryBytes = 128;

constexpr auto kLastUsed = [](const auto& entry) { return entry.second.last_used; };

size_t BytesOf(const Template& definition) { return kEntryBytes + definition.MemoryBytes(); }

// NetFlow v5 and IPFIX number their records, the others their datagrams.
bool NumbersRecords(const DomainKey& domain) { return domain.version == 5 || domain.version == 10; }

}  // namespace

std::pair<ExportDomain&, ExportDomain::Session&> ExporterTable::Touch(const ExportHeader& header,
                                                                      PacketBatch& batch) {
  ExportDomain& domain = domains_[header.domain];
  const auto [session, added] = domain.sessions.try_emplace(header.port);
  domain.last_used = session->second.last_used = ++uses_;
  if (added) {
    domain.first_heard = std::min(domain.first_heard, header.received);
    session->second.numberings = Numberings(NumbersRecords(header.domain));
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

void ExporterTable::NoteSequence(const ExportHeader& header, std::optional<uint32_t> units,
                                 PacketBatch& batch) {
  const auto [domain, session] = Touch(header, batch);
  Numberings& numberings = session.numberings;
  const size_t bytes_before = numberings.MemoryBytes();
  CountLoss(header.domain,
            numberings.Add({.sequence = header.sequence,
                            .units = units,
                            .uptime = header.uptime,
                            .received = header.received}),
            batch);
  has_open_gaps_ = has_open_gaps_ || numberings.has_open_gaps();
  if (numberings.MemoryBytes() == bytes_before) return;
  Recount(domain);
  MakeRoom(domain, batch);
}

void ExporterTable::SettleGaps(Time now, PacketBatch& batch) {
  if (!std::exchange(has_open_gaps_, false)) return;
  for (auto& [key, domain] : domains_) {
    for (auto& [port, session] : domain.sessions) {
      CountLoss(key, session.numberings.Settle(now), batch);
      has_open_gaps_ = has_open_gaps_ || session.numberings.has_open_gaps();
    }
  }
}

void ExporterTable::CountLoss(const DomainKey& domain, const Numberings::Loss& loss,
                              PacketBatch& batch) const {
  if (loss.units == 0) return;
  batch.dropped[Drop::kSequenceGap] += loss.units;
  batch.flows[NumbersRecords(domain) ? FlowEvent::kMissedRecord : FlowEvent::kMissedDatagram] +=
      loss.units;
  batch.lost = batch.lost.Hull(options_.TimeOfLostExports(loss.first_sent, loss.last_sent));
}

void ExporterTable::Recount(ExportDomain& domain) {
  used_bytes_ -= std::exchange(domain.bytes, kDomainBytes);
  const auto add = [&](const ExportDomain::Templates& templates) {
    domain.bytes += kEntryBytes;
    for (const auto& [id, definition] : templates) domain.bytes += BytesOf(*definition);
  };
  add(domain.newest);
  for (const auto& [port, session] : domain.sessions) {
    add(session.templates);
    domain.bytes += session.numberings.MemoryBytes();
  }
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
