#include "daemon/storage/archive/archive_ranker.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "core/structures/batches.h"
#include "daemon/storage/archive/clickhouse/groups.h"
#include "daemon/storage/archive/clickhouse/sql.h"
#include "daemon/storage/archive/list_queries.h"

namespace hostgraph {
namespace {

constexpr std::string_view kAllCalls = "calls_0 + calls_1 + calls_2 + calls_3";

std::string OrderOf(ConversationSort sort) {
  switch (sort) {
    case ConversationSort::kSent:
      return "sent_bytes DESC";
    case ConversationSort::kReceived:
      return "received_bytes DESC";
    case ConversationSort::kConnections:
      return fmt::format("{} DESC", kAllCalls);
    case ConversationSort::kFirstSeen:
      return "first_seen";
    case ConversationSort::kLastSeen:
      return "last_seen DESC";
    case ConversationSort::kBytes:
      break;
  }
  return "sent_bytes + received_bytes DESC";
}

// Each `host` with its `weight`, which is its SortKey.
std::string SelectWeights(ArchiveReader& reader, const Filter& filter, HostSort sort,
                          const HostSet& within) {
  const std::string condition = "direction IN (0, 1) AND " + sql::IsWithin("host", within);
  const int side = sort == HostSort::kInBytes || sort == HostSort::kInPeers ? 1 : 0;
  if (sort == HostSort::kOutPeers || sort == HostSort::kInPeers) {
    return fmt::format(
        "SELECT host, countIf(direction = {}) AS weight FROM ({}) GROUP BY host", side,
        reader.Sum(filter, {.keys = {{"direction"}, {"host"}, {"peer"}}, .condition = condition}));
  }
  const std::string bytes =
      sort == HostSort::kBytes ? "bytes" : fmt::format("bytes * (direction = {})", side);
  return fmt::format("SELECT host, weight FROM ({})",
                     reader.Sum(filter, {.keys = {{"host"}},
                                         .condition = condition,
                                         .counts = {{.name = "weight", .value = bytes}}}));
}

}  // namespace

// The format has no room for the list's length, so that takes a query of its own, unless the page
// shows where the list ends.
template <typename Row, typename Parser, typename Converter>
Listing<Row> ArchiveRanker::FetchPage(std::string_view list, std::string_view order, Page page,
                                      Parser parse, Converter convert) {
  std::pmr::vector<Row> rows(view_.memory());
  if (page.limit > 0) {
    reader_.Select(fmt::format("SELECT * FROM ({}) ORDER BY {} LIMIT {}, {}", list, order,
                               page.offset, page.limit),
                   parse, [&](const auto& row) { rows.push_back(convert(row)); });
  }
  size_t total = rows.empty() ? 0 : page.offset + rows.size();
  if (rows.size() == page.limit || (rows.empty() && page.offset > 0)) {
    total =
        std::max<size_t>(total, reader_.SelectCount(fmt::format("SELECT count() FROM ({})", list)));
  }
  return {page, std::move(rows), total};
}

std::optional<Listing<EdgeTotals>> ArchiveRanker::Edges(const Filter& filter,
                                                        const EdgeSelection& selection, Page page) {
  if (!FitsIntoQuery(selection)) return std::nullopt;
  return FetchPage<EdgeTotals>(SelectEdges(reader_, filter, selection), "byte_sum DESC, src, dst",
                               page, ReadEdgeRow, [&](Addressed<EdgeTotals> edge) {
                                 edge.row.src = view_.IdOf(edge.first);
                                 edge.row.dst = view_.IdOf(edge.second);
                                 return edge.row;
                               });
}

// Counting peers takes most of the work, so it is done for the page alone.
std::optional<Listing<HostRow>> ArchiveRanker::Hosts(const Filter& filter, HostSort sort,
                                                     const HostSet& within, Page page) {
  if (!sql::Fits(within)) return std::nullopt;
  Listing<HostRow> listing = FetchPage<HostRow>(
      SelectWeights(reader_, filter, sort, within), "weight DESC, host", page,
      [](clickhouse::Reader& row) { return std::pair{row.Host(), row.Count()}.first; },
      [&](Address host) { return HostRow{.host = view_.IdOf(host), .totals = {}}; });
  ForEachBatch(listing.mutable_rows(), sql::kMostListedHosts, [&](std::span<HostRow> part) {
    std::vector<Address> hosts;
    QueryMap<Address, HostRow*> rows(view_.memory());
    for (HostRow& row : part) rows[hosts.emplace_back(view_.AddressOf(row.host))] = &row;
    reader_.Select(SelectHosts(reader_, filter, sql::IsIn("host", hosts)), ReadHostRow,
                   [&](const Addressed<HostSides>& found) {
                     HostRow& row = *rows.at(found.first);
                     row.totals = found.row.totals;
                     row.span = found.row.spans.out.Hull(found.row.spans.in);
                   });
  });
  // Some of the rows may lack their totals.
  if (view_.budget().shortfall()) return Listing<HostRow>(page, view_.memory());
  return listing;
}

std::optional<Listing<Conversation>> ArchiveRanker::Conversations(
    const Filter& filter, const ConversationSelection& selection, ConversationSort sort,
    Page page) {
  const std::optional<std::string> conversations = SelectChosen(filter, selection);
  if (!conversations) return std::nullopt;
  return FetchPage<Conversation>(*conversations, OrderOf(sort) + ", client, server, protocol, port",
                                 page, ReadConversationRow, [&](Addressed<Conversation> found) {
                                   found.row.client = view_.IdOf(found.first);
                                   found.row.server = view_.IdOf(found.second);
                                   return found.row;
                                 });
}

std::optional<Listing<ServiceUse>> ArchiveRanker::Services(const Filter& filter,
                                                           const ConversationSelection& selection,
                                                           Page page) {
  const std::optional<std::string> conversations = SelectChosen(filter, selection);
  if (!conversations) return std::nullopt;
  return FetchPage<ServiceUse>(
      fmt::format("SELECT protocol, port, sum(sent_bytes + received_bytes) AS byte_sum, "
                  "sum(sent_packets + received_packets) AS packet_sum, sum({}) AS connection_sum, "
                  "uniqExact(client) AS clients, uniqExact(server) AS servers FROM ({}) "
                  "GROUP BY protocol, port",
                  kAllCalls, *conversations),
      "byte_sum DESC, protocol, port", page,
      [](clickhouse::Reader& row) {
        return ServiceUse{.service = ReadService(row),
                          .traffic = ReadActivity(row),
                          .clients = row.Count(),
                          .servers = row.Count()};
      },
      std::identity());
}

std::optional<std::string> ArchiveRanker::SelectChosen(const Filter& filter,
                                                       const ConversationSelection& selection) {
  std::vector<EdgeSelection> halves = SplitByEnd(selection);
  std::erase_if(halves, [](const EdgeSelection& half) {
    return half.src.IsNothing() || half.dst.IsNothing();
  });
  if (halves.empty() || !std::ranges::all_of(halves, FitsIntoQuery)) return std::nullopt;
  std::string all = SelectConversations(reader_, filter, halves);
  if (!selection.needs_call) return all;
  return fmt::format("SELECT * FROM ({}) WHERE sent_bytes > 0 OR sent_packets > 0 OR {} > 0", all,
                     kAllCalls);
}

}  // namespace hostgraph
