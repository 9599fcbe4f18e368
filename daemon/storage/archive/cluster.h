#pragma once

#include <deque>
#include <string_view>

#include "daemon/storage/archive/clickhouse/client.h"

// A query reads one replica of each shard, so totals are right only if every replica gets every
// row. All of these throw ArchiveError.
namespace hostgraph {

// Those of archive.cluster, or else the one. Each is asked by itself, because ON CLUSTER would need
// a ZooKeeper.
std::deque<ClickHouse> ServersOf(const ClickHouse& server, const ClickHouse::RequestLimits& limits);

// Whether a shard of archive.cluster has more than one server.
bool HasReplicas(const ClickHouse& server, const ClickHouse::RequestLimits& limits);

// Throws if an insert into archive.cluster does not reach every replica. If they hold rows already,
// it leaves a mark on each server. The archive's tables must be there.
void ProbeReplicas(const ClickHouse& server, std::string_view sensor,
                   const ClickHouse::RequestLimits& limits);

// Throws if that mark is there. For those that cannot probe, too: it only selects.
void RefuseUnevenReplicas(const ClickHouse& server, const ClickHouse::RequestLimits& limits);

}  // namespace hostgraph
