#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// The archive's tables. docs/archive.md describes their columns.
namespace hostgraph::clickhouse {

inline constexpr uint32_t kSchemaVersion = 2;
inline constexpr int64_t kPartitionMilliseconds = 86'400'000;

// What a row of the table `spans` says about its time. kNotBegun is all time before a live stream.
enum class SpanKind : uint8_t { kSent, kLost, kExpired, kNotBegun };

// Statements for each server, which do no harm if they are run again. With a cluster, each table is
// a Distributed one over a local one. Both names are identifiers.
std::vector<std::string> SchemaStatements(std::string_view database, std::string_view cluster);

// The same for the table of learnt names, which an archive of any version may lack.
inline constexpr std::string_view kNotesTable = "host_notes";
std::vector<std::string> NotesTableStatements(std::string_view database, std::string_view cluster);

// The same for the tables of sums. The last statement makes the view that counts each insert into
// the records, whoever sends it.
inline constexpr std::string_view kArrivalsView = "arrivals_view";
std::vector<std::string> SumsTableStatements(std::string_view database, std::string_view cluster);

// Adds version 2's columns to a version 1 table of records. It rewrites no rows: theirs read as
// zero.
std::string AddOutcomeStatement(std::string_view database, std::string_view table,
                                bool is_distributed);

// For each server, once all of them have the tables.
std::string VersionTableStatement(std::string_view database);

// For each server of a cluster with replicas. A row goes to the shard that has its `slot`, and
// replaces the sensor's last one there.
std::vector<std::string> ProbeTableStatements(std::string_view database, std::string_view cluster);

// An empty table, which says that a shard's replicas were found to hold different rows.
inline constexpr std::string_view kUnevenMark = "uneven_replicas";
std::string UnevenMarkStatement(std::string_view database);

// The table that holds the rows of `table` on each server.
std::string LocalTable(std::string_view table, std::string_view cluster);

}  // namespace hostgraph::clickhouse
