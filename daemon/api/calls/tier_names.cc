#include "daemon/api/calls/tier_names.h"

#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "core/model/host_names.h"
#include "core/model/source_report.h"
#include "core/names/name_table.h"
#include "daemon/storage/archive/archive.h"
#include "daemon/storage/archive/archived_notes.h"
#include "daemon/storage/history/history.h"
#include "daemon/storage/history/stored_notes.h"

namespace hostgraph {
namespace {

template <typename Value>
json::value ValueOrNull(const std::optional<Value>& value) {
  return value ? json::value(*value) : json::value();
}

json::object DescriptionJson(const HostDescription& about) {
  return {{"name", about.name ? json::value(about.name->name) : json::value()},
          {"name_source", about.name ? json::value(NameOf(about.name->source)) : json::value()},
          {"network", ValueOrNull(about.network)},
          {"mac", ValueOrNull(about.mac)},
          {"vendor", ValueOrNull(about.vendor)},
          {"asn", ValueOrNull(about.asn)},
          {"organization", ValueOrNull(about.organization)},
          {"country", ValueOrNull(about.country)}};
}

std::unique_ptr<const NoteSource> OpenStoredNotes(const Call& call, const Scope& scope) {
  if (scope.tier == Tier::kHistory)
    return std::make_unique<StoredNotes>(call.backend.history()->Records());
  if (scope.tier != Tier::kArchive) return nullptr;
  // An answer that has used up its time still gets its names.
  const Duration timeout = call.settings->http.query_timeout;
  const auto go_on = [abandoned = call.Limits().abandoned,
                      end = SteadyClock::now() + (2 * timeout)] {
    return SteadyClock::now() < end && !abandoned();
  };
  return std::make_unique<ArchivedNotes>(
      call.backend.archive->server(), scope.sensors,
      ClickHouse::RequestLimits{.server_time = timeout, .go_on = go_on});
}

// Memory has what the history has yet to save.
std::vector<const NoteSource*> SourcesOf(const Call& call, Tier tier, const NoteSource* stored) {
  if (tier == Tier::kArchive) return {stored};
  if (tier == Tier::kHistory) return {stored, &call.backend.names};
  return {&call.backend.names};
}

}  // namespace

TierNames::TierNames(const Call& call, const Scope& scope)
    : stored_(OpenStoredNotes(call, scope)),
      directory_(call.backend.name_files(), call.settings->networks,
                 SourcesOf(call, scope.tier, stored_.get())) {}

void TierNames::Describe(Answer& answer, TimeRange range) const {
  const MentionedHosts* mentioned = answer.mentioned_hosts();
  if (mentioned == nullptr) return;
  std::pmr::memory_resource* memory = mentioned->all().get_allocator().resource();
  std::pmr::vector<std::string_view> spellings(memory);
  std::pmr::vector<Directory::HostInRange> hosts(memory);
  for (const auto& [spelling, time] : mentioned->all()) {
    const Result<Address> host = host_names::Parse(spelling);
    if (!host) continue;
    spellings.emplace_back(spelling);
    hosts.push_back({.host = *host,
                     .range = time ? TimeRange{.from = *time, .to = *time + Duration(1)} : range});
  }
  answer.SetObject("about", [&](Answer::MemberSink add) {
    directory_.Describe(hosts, [&](size_t index, const HostDescription& about) {
      add(spellings[index], DescriptionJson(about));
    });
  });
}

HttpResponse FinishDescribed(const Call& call, const Scope& scope, Answer&& answer,
                             TimeRange range) {
  if (MentionedHosts* mentioned = answer.mentioned_hosts()) {
    // A host's peers, for one, do not mention the host itself.
    for (const std::string& value : call.path_values) {
      const std::optional<Address> host = Address::TryParse(value);
      mentioned->Add(host ? host->ToString() : value);
    }
    TierNames(call, scope).Describe(answer, range);
  }
  return std::move(answer).Finish();
}

}  // namespace hostgraph
