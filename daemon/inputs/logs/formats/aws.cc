// AWS's VPC flow logs: any columns under a header or in JSON, and the default ones without.

#include "core/model/text.h"
#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/logs/formats/format.h"

namespace hostgraph {
namespace {

bool IsAws(const Cells& cells) {
  if (!cells.HasAll({"srcaddr", "dstaddr"}) && !cells.HasAll({"pkt-srcaddr", "pkt-dstaddr"}))
    return false;
  return cells.HasAny({"start", "end", "timestamp"}) &&
         (cells.HasAny({"interface-id", "log-status", "account-id", "vpc-id", "flow-direction",
                        "pkt-srcaddr"}) ||
          (cells.Has("start") && cells.HasAny({"action", "tcp-flags"})));
}

bool SplitAws(const Message& message, DelimitedLine& scratch, Cells& cells) {
  constexpr size_t kDefaultFields = 14;
  if (message.text.find(" eni-") == std::string_view::npos || !scratch.Split(message.text, ' ') ||
      scratch.cells().size() < kDefaultFields)
    return false;
  // `aws logs tail` puts the name of the stream in front.
  const size_t first = scratch.cells().front().starts_with("eni-") ? 1 : 0;
  cells.Assign({"version", "account-id", "interface-id", "srcaddr", "dstaddr", "srcport", "dstport",
                "protocol", "packets", "bytes", "start", "end", "action", "log-status"},
               scratch.cells().subspan(first));
  const std::string_view status = cells["log-status"];
  return ParseDecimal(cells["version"]) && cells["interface-id"].starts_with("eni-") &&
         (status == "OK" || status == "NODATA" || status == "SKIPDATA");
}

// AWS shows an ACK only together with a SYN, so a client's flags do not say whether it got through.
void ReadAwsFlags(uint32_t flags, Flow& flow) {
  constexpr uint64_t kMostSyns = 7;
  constexpr uint64_t kLargestSyn = 80;
  if ((flags & tcp_flag::kSyn) != 0) {
    flow.claims.sender =
        (flags & tcp_flag::kAck) != 0 ? Claims::Sender::kServer : Claims::Sender::kClient;
    const Traffic sent = flow.forward;
    if (sent.packets > kMostSyns || sent.bytes > sent.packets * kLargestSyn)
      flags |= tcp_flag::kAck;
  }
  if ((flags & tcp_flag::kFin) != 0) flags |= tcp_flag::kAck;
  // A reset may end a connection that carried data in the same interval.
  if (flags != tcp_flag::kReset || flow.forward.packets == 1)
    flow.tcp_flags = static_cast<uint8_t>(flags);
}

void ReadAws(const Cells& cells, RowReader& reader) {
  if (cells["log-status"] == "SKIPDATA")
    reader.NoteLost(reader.UtcTime(cells["start"]), reader.UtcTime(cells.Any({"end", "start"})));
  // A gateway's or a pod's traffic has the interface's own address in srcaddr or dstaddr.
  const std::string_view src = cells.Any({"pkt-srcaddr", "srcaddr"});
  if (src.empty()) return;
  Row row = reader.Between({.src = src,
                            .dst = cells.Any({"pkt-dstaddr", "dstaddr"}),
                            .protocol = cells["protocol"],
                            .src_port = cells["srcport"],
                            .dst_port = cells["dstport"]});
  Flow& flow = row.flow;
  // Its ports are zero, whatever the type.
  if (protocol::IsIcmp(flow.protocol)) flow.ports.reset();
  flow.start = reader.UtcTime(cells.Any({"start", "end", "timestamp"}));
  flow.end = reader.UtcTime(cells.Any({"end", "start", "timestamp"}));
  flow.forward = reader.Counts(cells["bytes"], cells["packets"]);
  if (!cells.HasAny({"bytes", "packets"})) flow.forward.packets = 1;
  flow.was_stopped = cells["action"] == "REJECT";
  if (flow.protocol == protocol::kTcp) {
    ReadAwsFlags(static_cast<uint8_t>(reader.Count(cells["tcp-flags"])), flow);
  } else {
    // The reply may be reported for another interval, so its absence says nothing.
    row.SetPartial();
  }
  RowReader::SetObserver(row, {cells["interface-id"], cells["flow-direction"]});
  reader.Add(row);
}

}  // namespace

Format AwsFormat() {
  return {.name = "aws", .recognises = IsAws, .splits = SplitAws, .read = ReadAws};
}

}  // namespace hostgraph
