#pragma once

#include "core/model/service.h"
#include "core/model/time.h"
#include "core/model/traffic.h"
#include "daemon/storage/archive/clickhouse/binary.h"

namespace hostgraph::clickhouse {

// Of three counts.
inline Activity ReadActivity(Reader& row) {
  return {.bytes = row.Count(), .packets = row.Count(), .connections = row.Count()};
}

// Of a first and a last tick.
inline TimeRange ReadSpan(Reader& row) {
  return {.from = row.Instant(), .to = row.Instant() + Duration(1)};
}

// Of a protocol and a port.
inline Service ReadService(Reader& row) {
  const auto protocol = row.Number<uint8_t>();
  const auto port = row.Number<int32_t>();
  return port < 0 ? Service(protocol) : Service(protocol, static_cast<uint16_t>(port));
}

// A group of ArchiveReader::Sum, with the usual counts.
template <typename Key>
struct Group {
  Key key;
  Activity traffic;
  TimeRange span;
};

// A parser of such groups, from one of their keys.
template <typename KeyParser>
auto GroupsOf(KeyParser read_key) {
  return [read_key](Reader& row) {
    return Group<decltype(read_key(row))>{read_key(row), ReadActivity(row), ReadSpan(row)};
  };
}

}  // namespace hostgraph::clickhouse
