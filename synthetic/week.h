#pragma once

#include <cstdint>
#include <ostream>

namespace hostgraph::synthetic {

// A company's week from Monday, 2024-05-06T00:00:00Z, with about that many connections of one call
// and one reply. 1,900 workstations call a resolver, 90 servers and 100,000 outside hosts, mostly
// by day. Twenty of them also log in to the servers, and twenty servers call ten databases. These
// write it as it is made, so it may be of any size.

// As a pcap of IP headers.
void WriteWeekPcap(std::ostream& out, uint64_t connections);

// The records that a resolution of one second makes of it, in ClickHouse's RowBinary: tick, src and
// dst (UInt32), protocol (UInt8), port (UInt16), initiated (UInt8), bytes, packets and connections
// (UInt64).
void WriteWeekRecords(std::ostream& out, uint64_t connections);

}  // namespace hostgraph::synthetic
