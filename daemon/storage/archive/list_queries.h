#pragma once

#include <span>
#include <string>
#include <string_view>

#include "core/query/conversations.h"
#include "core/query/edge_selection.h"
#include "daemon/storage/archive/archive_reader.h"

namespace hostgraph {

// Queries for all rows of a list, in no particular order, and how to read one such row. A set of
// hosts that does not fit into a query is left for the caller to apply.

// As it comes from the archive, where hosts have no ids. A host's row has only the first address.
template <typename Row>
struct Addressed {
  Address first;
  Address second;
  Row row;
};

bool FitsIntoQuery(const EdgeSelection& selection);

// `src`, `dst`, and the usual columns of ArchiveReader::Sum.
std::string SelectEdges(ArchiveReader& reader, const Filter& filter,
                        const EdgeSelection& selection);
Addressed<EdgeTotals> ReadEdgeRow(clickhouse::Reader& row);

// Of the hosts for which `condition` holds.
struct HostSides {
  HostTotals totals;
  PerDirection<TimeRange> spans;
};
std::string SelectHosts(ArchiveReader& reader, const Filter& filter, std::string_view condition);
Addressed<HostSides> ReadHostRow(clickhouse::Reader& row);

// Each selection has the client as its source, and they have no conversation in common. The columns
// are `client`, `server`, `protocol`, `port`, `sent_bytes`, `sent_packets`, the same for
// `received`, `calls_0` to `calls_3` by outcome, `first_seen` and `last_seen`.
std::string SelectConversations(ArchiveReader& reader, const Filter& filter,
                                std::span<const EdgeSelection> selections);
Addressed<Conversation> ReadConversationRow(clickhouse::Reader& row);

}  // namespace hostgraph
