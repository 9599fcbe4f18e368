#include "daemon/storage/archive/archived_notes.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <utility>
#include <vector>

#include "core/model/text.h"
#include "daemon/storage/archive/clickhouse/schema.h"
#include "daemon/storage/archive/clickhouse/sql.h"
#include "daemon/storage/archive/cluster.h"

namespace hostgraph {
namespace {

bool HasNotesTable(const ClickHouse& server, const ClickHouse::RequestLimits& limits) {
  return server.SelectCount(
             fmt::format("SELECT count() FROM system.tables WHERE database = {} AND name = {}",
                         sql::Literal(server.settings().database),
                         sql::Literal(clickhouse::kNotesTable)),
             limits) > 0;
}

// Rounded down, so that a name stays in the tick in which it was heard.
int64_t NoteMilliseconds(Time time) {
  return sql::Milliseconds(Floor(time, std::chrono::milliseconds(1)));
}

int64_t DayOfNote(const Note& note) {
  return NoteMilliseconds(note.last) / clickhouse::kPartitionMilliseconds;
}

}  // namespace

void CreateNotesTable(const ClickHouse& server, const ClickHouse::RequestLimits& limits) {
  const Settings::Archive& settings = server.settings();
  for (const ClickHouse& each : ServersOf(server, limits)) {
    // A sensor may be allowed to insert, and no more.
    if (HasNotesTable(each, limits)) continue;
    const std::string is_sharded = fmt::format(
        "SELECT count() FROM system.tables WHERE database = {} AND engine = 'Distributed'",
        sql::Literal(settings.database));
    if (settings.cluster.empty() && each.SelectCount(is_sharded, limits) > 0)
      throw ArchiveError(
          "its tables are sharded, and each shard needs one more; set archive.cluster");
    for (const std::string& statement :
         clickhouse::NotesTableStatements(settings.database, settings.cluster))
      each.Execute(statement, limits);
  }
}

// A day at a time, as ClickHouse limits the partitions of one insert.
void InsertNotes(const ClickHouse& server, std::string_view sensor, std::span<Note> notes,
                 const ClickHouse::RequestLimits& limits) {
  std::ranges::sort(notes, {}, &Note::last);
  while (!notes.empty()) {
    const std::span<Note> of_day =
        std::ranges::equal_range(notes, DayOfNote(notes.front()), {}, DayOfNote);
    clickhouse::Writer rows;
    for (const Note& note : of_day) {
      rows.Host(note.host).Number(static_cast<uint8_t>(note.kind));
      rows.Number<uint8_t>(note.is_from_outside ? 1 : 0).Text(note.text);
      rows.Number(NoteMilliseconds(note.first)).Number(NoteMilliseconds(note.last)).Text(sensor);
    }
    server.InsertRows(clickhouse::kNotesTable, rows.bytes(), limits);
    notes = notes.subspan(of_day.size());
  }
}

ArchivedNotes::ArchivedNotes(const ClickHouse& server, std::span<const std::string> sensors,
                             ClickHouse::RequestLimits limits)
    : server_(server),
      limits_(std::move(limits)),
      has_table_(HasNotesTable(server, limits_)),
      from_where_(fmt::format("FROM {} WHERE {}", server.Qualified(clickhouse::kNotesTable),
                              sql::IsOfSensors(sensors))) {}

void ArchivedNotes::Fetch(std::span<const Address> hosts, NoteVisitor visit) const {
  if (!has_table_ || hosts.empty()) return;
  server_.Select(
      fmt::format("SELECT host, kind, is_from_outside, text, first_seen, max(last_seen) {} AND {} "
                  "GROUP BY host, kind, is_from_outside, text, first_seen",
                  from_where_, sql::IsIn("host", hosts)),
      limits_,
      [](clickhouse::Reader& row) {
        return Note{.host = row.Host(),
                    .kind = static_cast<NoteKind>(row.Number<uint8_t>()),
                    .is_from_outside = row.Number<uint8_t>() != 0,
                    .text = Printable(row.Text()),
                    .first = row.Instant(),
                    .last = row.Instant()};
      },
      [&](const Note& note) {
        if (IsKnown(note.kind)) visit(note);
        return true;
      });
}

void ArchivedNotes::FindHosts(std::string_view part, Budget& budget, HostVisitor visit) const {
  if (!has_table_) return;
  const std::string contains =
      part.empty() ? "1" : fmt::format("position(text, {}) > 0", sql::Literal(part));
  server_.Select(
      fmt::format("SELECT host, count() {} AND kind != {} AND {} GROUP BY host", from_where_,
                  static_cast<int>(NoteKind::kMac), contains),
      limits_, [](clickhouse::Reader& row) { return std::pair{row.Host(), row.Count()}.first; },
      [&](Address host) {
        visit(host);
        return budget.Spend();
      });
}

}  // namespace hostgraph
