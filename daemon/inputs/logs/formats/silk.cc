// SiLK's flows, as rwcut prints them.

#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/logs/formats/format.h"
#include "daemon/inputs/logs/syntax/cell_values.h"

namespace hostgraph {
namespace {

bool IsSilk(const Cells& cells) {
  return cells.HasAll({"sIP", "dIP", "sTime", "bytes"}) && cells.HasAny({"pro", "protocol"});
}

void ReadSilk(const Cells& cells, RowReader& reader) {
  Row row = reader.Between({.src = cells["sIP"],
                            .dst = cells["dIP"],
                            .protocol = cells.Any({"pro", "protocol"}),
                            .src_port = cells["sPort"],
                            .dst_port = cells["dPort"]});
  Flow& flow = row.flow;
  flow.start = reader.UtcTime(cells["sTime"]);
  flow.end = cells.Has("eTime")
                 ? reader.UtcTime(cells["eTime"])
                 : flow.start + reader.Seconds(cells.Any({"duration", "dur", "durat"}));
  flow.forward = {.bytes = reader.Count(cells["bytes"]),
                  .packets = reader.Count(cells["packets"], 1)};
  flow.tcp_flags = ParseTcpFlagLetters(cells["flags"]);
  if (const uint32_t first = ParseTcpFlagLetters(cells.Any({"initialFlags", "initialF"}));
      (first & tcp_flag::kSyn) != 0)
    flow.claims.sender =
        (first & tcp_flag::kAck) != 0 ? Claims::Sender::kServer : Claims::Sender::kClient;
  RowReader::SetObserver(row, {cells.Any({"sen", "sensor"})});
  reader.Add(row);
}

}  // namespace

Format SilkFormat() { return {.name = "silk", .recognises = IsSilk, .read = ReadSilk}; }

}  // namespace hostgraph
