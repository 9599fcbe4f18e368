#include "daemon/inputs/source/source_table.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/model/text.h"
#include "daemon/system/log.h"

namespace hostgraph {

namespace {

constexpr size_t kMaxWarnings = 20;

// What a filter left out may well have been IP, and flow exports came in IP.
bool HadFramesButNoIp(const SourceReport& report) {
  const CountsBy<Skip>& skipped = report.skipped;
  return report.traffic.packets == 0 && skipped[Skip::kFiltered] == 0 &&
         report.flows[FlowEvent::kDatagram] == 0 &&
         skipped[Skip::kNotIp] + skipped[Skip::kEncrypted] + skipped[Skip::kMalformed] > 0;
}

}  // namespace

SourceReport SourceStatus::Report() const {
  SourceReport report = report_.Get();
  report.warning = Printable(fmt::to_string(fmt::join(warnings_.Get(), ". ")));
  return report;
}

void SourceStatus::Count(const PacketBatch& batch) {
  for (const std::string& warning : batch.warnings) Warn(warning);
  Traffic traffic;
  for (const Packet& packet : batch.packets) traffic += packet.traffic;
  report_.With([&](SourceReport& report) {
    if (!awaits_deduplication_) report.traffic += traffic;
    report.skipped += batch.skipped;
    report.dropped += batch.dropped;
    report.flows += batch.flows;
  });
}

void SourceStatus::CountKept(Traffic traffic, uint64_t duplicates) {
  report_.With([&](SourceReport& report) {
    report.traffic += traffic;
    report.skipped[Skip::kDuplicate] += duplicates;
  });
}

void SourceStatus::CountLate(uint64_t packets) {
  report_.With([&](SourceReport& report) { report.late += packets; });
}

void SourceStatus::CountTraffic(Traffic traffic) {
  report_.With([&](SourceReport& report) { report.traffic += traffic; });
}

void SourceStatus::CountDrops(Drop reason, uint64_t packets) {
  report_.With([&](SourceReport& report) { report.dropped[reason] += packets; });
}

void SourceStatus::SetState(SourceState state) {
  report_.With([&](SourceReport& report) { report.state = state; });
  if (state == SourceState::kDone && HadFramesButNoIp(report_.Get()))
    Warn("nothing in it could be read as IP; it may be encrypted, or name the wrong link type");
}

void SourceStatus::NoteFormat(std::string_view format) {
  report_.With([&](SourceReport& report) {
    if (std::ranges::count(Split(report.format, ','), format) > 0) return;
    report.format += fmt::format("{}{}", report.format.empty() ? "" : ",", format);
  });
}

void SourceStatus::ClearCounts() {
  report_.With([](SourceReport& report) { report = {.name = report.name, .kind = report.kind}; });
}

void SourceStatus::Warn(const std::string& text) {
  const bool is_new = warnings_.With([&](std::vector<std::string>& warnings) {
    if (warnings.size() == kMaxWarnings || std::ranges::count(warnings, text) > 0) return false;
    warnings.push_back(text);
    return true;
  });
  if (is_new) Log(LogLevel::kWarning, "{}: {}", name_, text);
}

void SourceStatus::Withdraw(const std::string& text) {
  warnings_.With([&](std::vector<std::string>& warnings) { std::erase(warnings, text); });
}

SourceStatus& SourceTable::Add(std::string_view name, std::string_view kind) {
  std::string unique = Printable(name);
  for (int number = 2; std::ranges::count(sources_, unique, &SourceStatus::name) > 0; ++number) {
    unique = fmt::format("{} ({})", Printable(name), number);
  }
  SourceStatus& status = sources_.emplace_back(static_cast<uint16_t>(sources_.size()),
                                               SourceReport{.name = unique, .kind = kind});
  if (deduplicates_) status.AwaitDeduplication();
  return status;
}

std::vector<SourceReport> SourceTable::Reports() const {
  std::vector<SourceReport> reports;
  reports.reserve(sources_.size());
  for (const SourceStatus& status : sources_) reports.push_back(status.Report());
  return reports;
}

}  // namespace hostgraph
