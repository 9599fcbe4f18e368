// tshark's fields, as `-T fields -E header=y` or `-T json` prints them.

#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/logs/formats/format.h"
#include "daemon/inputs/logs/syntax/cell_values.h"

namespace hostgraph {
namespace {

bool IsTshark(const Cells& cells) {
  // Without its dot, ip.src is a name that any table may have.
  return cells.HasAny({"ip.src", "ipv6.src"}) &&
         !cells.HasAny({"time", "timestamp", "ts", "bytes"}) &&
         cells.HasAny({"frame.time_epoch", "frame.time", "frame.time_relative", "frame.number",
                       "frame.len", "ip.len", "tcp.srcport", "udp.srcport"});
}

// A field that a packet has twice, in a tunnel or in an ICMP error, has both values.
std::string_view Outermost(std::string_view values) { return values.substr(0, values.find(',')); }

std::string_view TsharkProtocol(const Cells& cells) {
  const std::string_view stated = Outermost(cells.Any({"ip.proto", "ipv6.nxt"}));
  if (!stated.empty()) return stated;
  if (!cells.Any({"icmp.type", "icmpv6.type"}).empty()) return "icmp";
  if (!cells["udp.dstport"].empty()) return "udp";
  return cells["tcp.dstport"].empty() ? "" : "tcp";
}

uint64_t TsharkBytes(const Cells& cells, RowReader& reader) {
  if (!cells["ip.len"].empty()) return reader.Count(Outermost(cells["ip.len"]));
  if (!cells["ipv6.plen"].empty())
    return reader.Count(Outermost(cells["ipv6.plen"])) + kV6HeaderBytes;
  if (cells["frame.len"].empty())
    reader.WarnOnce("packets without ip.len, ipv6.plen or frame.len count as no bytes");
  return reader.Count(cells["frame.len"]);
}

void ReadTshark(const Cells& cells, RowReader& reader) {
  const std::string_view src = cells.Any({"ip.src", "ipv6.src"});
  if (src.empty()) return;
  RowReader::Ends ends{.src = Outermost(src),
                       .dst = Outermost(cells.Any({"ip.dst", "ipv6.dst"})),
                       .protocol = TsharkProtocol(cells)};
  const uint8_t number = ParseCellProtocol(ends.protocol).value_or(0);
  if (number == protocol::kTcp || number == protocol::kUdp) {
    ends.src_port =
        Outermost(number == protocol::kTcp ? cells["tcp.srcport"] : cells["udp.srcport"]);
    ends.dst_port =
        Outermost(number == protocol::kTcp ? cells["tcp.dstport"] : cells["udp.dstport"]);
  }
  Row row = reader.Between(ends);
  Flow& flow = row.flow;
  if (cells.HasAny({"frame.time_epoch", "frame.time_utc", "frame.time"})) {
    flow.start = reader.LocalTime(cells.Any({"frame.time_epoch", "frame.time_utc", "frame.time"}));
  } else if (cells.Has("frame.time_relative")) {
    flow.start = reader.RelativeTime(cells["frame.time_relative"]);
  } else {
    reader.WarnOnce("it has no frame.time_epoch, so each packet counts as time 0");
  }
  flow.forward = {.bytes = TsharkBytes(cells, reader), .packets = 1};
  flow.tcp_flags = static_cast<uint8_t>(ParseCellHex(Outermost(cells["tcp.flags"])).value_or(0));
  if (const std::string_view type = cells.Any({"icmp.type", "icmpv6.type"}); !type.empty())
    flow.icmp_type = reader.Count(Outermost(type));
  // Only an error quotes a second header.
  row.is_unconnected = protocol::IsIcmp(number) && src != ends.src;
  reader.Add(row);
}

}  // namespace

Format TsharkFormat() { return {.name = "tshark", .recognises = IsTshark, .read = ReadTshark}; }

}  // namespace hostgraph
