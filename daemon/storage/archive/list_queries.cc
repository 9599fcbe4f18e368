#include "daemon/storage/archive/list_queries.h"

#include <fmt/format.h>

#include <vector>

#include "core/structures/hash.h"
#include "daemon/storage/archive/clickhouse/groups.h"
#include "daemon/storage/archive/clickhouse/sql.h"

namespace hostgraph {
namespace {

// The columns of a row's two ends, under the names of the question.
std::vector<ArchiveReader::Column> EndsAs(std::string_view source, std::string_view destination,
                                          Direction direction) {
  const bool out = direction == Direction::kOut;
  return {{.name = std::string(source), .value = out ? "host" : "peer"},
          {.name = std::string(destination), .value = out ? "peer" : "host"}};
}

}  // namespace

bool FitsIntoQuery(const EdgeSelection& selection) {
  return sql::Fits(selection.src) && sql::Fits(selection.dst);
}

std::string SelectEdges(ArchiveReader& reader, const Filter& filter,
                        const EdgeSelection& selection) {
  const auto rows = ArchiveReader::Rows::Between(selection.src, selection.dst);
  return reader.Sum(filter,
                    {.keys = EndsAs("src", "dst", rows.direction), .condition = rows.condition()});
}

Addressed<EdgeTotals> ReadEdgeRow(clickhouse::Reader& row) {
  return {row.Host(), row.Host(), {.traffic = ReadActivity(row), .span = ReadSpan(row)}};
}

std::string SelectHosts(ArchiveReader& reader, const Filter& filter, std::string_view condition) {
  const auto side = [](Direction direction) {
    return fmt::format(
        "sumIf(byte_sum, direction = {0}), sumIf(packet_sum, direction = {0}), "
        "sumIf(connection_sum, direction = {0}), countIf(direction = {0}), "
        "minIf(first_seen, direction = {0}), maxIf(last_seen, direction = {0})",
        static_cast<int>(direction));
  };
  return fmt::format(
      "SELECT host, {}, {} FROM ({}) GROUP BY host", side(Direction::kOut), side(Direction::kIn),
      reader.Sum(filter, {.keys = {{"direction"}, {"host"}, {"peer"}},
                          .condition = fmt::format("direction IN (0, 1) AND {}", condition)}));
}

Addressed<HostSides> ReadHostRow(clickhouse::Reader& row) {
  Addressed<HostSides> host{.first = row.Host(), .second = {}, .row = {}};
  for (const Direction direction : {Direction::kOut, Direction::kIn}) {
    host.row.totals[direction] = {.traffic = ReadActivity(row), .peers = LowHalf(row.Count())};
    const TimeRange span = ReadSpan(row);
    host.row.spans[direction] = host.row.totals[direction].peers > 0 ? span : kNoTime;
  }
  return host;
}

std::string SelectConversations(ArchiveReader& reader, const Filter& filter,
                                std::span<const EdgeSelection> selections) {
  ArchiveReader::Grouping grouping{
      .keys = {},
      .condition = {},
      .counts = {{.name = "sent_bytes", .value = "bytes * initiated"},
                 {.name = "sent_packets", .value = "packets * initiated"},
                 {.name = "received_bytes", .value = "bytes * (initiated = 0)"},
                 {.name = "received_packets", .value = "packets * (initiated = 0)"}}};
  for (size_t outcome = 0; outcome < NamesOf(Outcome{}).size(); ++outcome) {
    grouping.counts.push_back(
        {.name = fmt::format("calls_{}", outcome),
         .value = fmt::format("{} * ({} = {})", reader.connections(), reader.outcome(), outcome)});
  }
  std::vector<std::string> queries;
  for (const EdgeSelection& selection : selections) {
    const auto rows = ArchiveReader::Rows::Between(selection.src, selection.dst);
    grouping.keys = EndsAs("client", "server", rows.direction);
    grouping.keys.insert(grouping.keys.end(), {{"protocol"}, {"port"}});
    grouping.condition = rows.conversation_condition();
    queries.push_back(reader.Sum(filter, grouping));
  }
  return fmt::format("{}", fmt::join(queries, " UNION ALL "));
}

Addressed<Conversation> ReadConversationRow(clickhouse::Reader& row) {
  return {row.Host(),
          row.Host(),
          {.service = ReadService(row),
           .is_in_range = true,
           .sent = {.bytes = row.Count(), .packets = row.Count()},
           .received = {.bytes = row.Count(), .packets = row.Count()},
           .connections = {row.Count(), row.Count(), row.Count(), row.Count()},
           .span = ReadSpan(row)}};
}

}  // namespace hostgraph
