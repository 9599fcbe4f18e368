#pragma once

#include <span>
#include <string>
#include <string_view>

#include "core/names/note.h"
#include "daemon/storage/archive/clickhouse/client.h"

namespace hostgraph {

// All of these throw ArchiveError.

// On each server of the cluster that lacks it.
void CreateNotesTable(const ClickHouse& server, const ClickHouse::RequestLimits& limits);

// It reorders `notes`.
void InsertNotes(const ClickHouse& server, std::string_view sensor, std::span<Note> notes,
                 const ClickHouse::RequestLimits& limits);

// What some sensors, or if none is named all, have sent. An archive without the table has nothing.
class ArchivedNotes final : public NoteSource {
 public:
  ArchivedNotes(const ClickHouse& server, std::span<const std::string> sensors,
                ClickHouse::RequestLimits limits);

  void Fetch(std::span<const Address> hosts, NoteVisitor visit) const override;
  void FindHosts(std::string_view part, Budget& budget, HostVisitor visit) const override;

 private:
  const ClickHouse& server_;
  ClickHouse::RequestLimits limits_;
  bool has_table_;
  std::string from_where_;  // Further conditions can be appended.
};

}  // namespace hostgraph
