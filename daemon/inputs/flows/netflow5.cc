#include "daemon/inputs/flows/netflow5.h"

#include "daemon/inputs/flows/flow.h"

namespace hostgraph {

std::optional<uint32_t> DecodeNetflow5(Frame datagram, ExportHeader& header, PacketBatch& batch) {
  constexpr size_t kHeaderBytes = 24;
  constexpr size_t kRecordBytes = 48;

  if (!datagram.Has(kHeaderBytes)) return std::nullopt;
  header.uptime = datagram.U32(4);
  header.sent = Time(std::chrono::seconds(datagram.U32(8)) + Duration(datagram.U32(12)));
  header.sequence = datagram.U32(16);
  header.domain.id = datagram.U16(20);
  // The two bits above the rate say how packets were sampled.
  const double stated_rate = std::max(datagram.U16(22) & 0x3fff, 1);
  Claims claims{.evidence = stated_rate > 1 ? Claims::Evidence::kPartial : Claims::Evidence::kFlow};

  const uint32_t count = datagram.U16(2);
  Frame record = datagram.Drop(kHeaderBytes);
  for (uint32_t i = 0; i < count; ++i, record = record.Drop(kRecordBytes)) {
    if (!record.Has(kRecordBytes)) {
      batch.SkipFrame(Skip::kTruncated);
      break;
    }
    claims.observer = header.ObserverAt(record.U16(12));
    AddExportedFlow({.start = header.AtUptime(record.U32(24)),
                     .end = header.AtUptime(record.U32(28)),
                     .src = Address::V4(record.U32(0)),
                     .dst = Address::V4(record.U32(4)),
                     .protocol = record.U8(38),
                     .ports = Flow::Ports{.src = record.U16(32), .dst = record.U16(34)},
                     .claims = claims,
                     .tcp_flags = record.U8(37),
                     .forward = {.bytes = record.U32(20), .packets = record.U32(16)}},
                    header.set_rate.value_or(stated_rate), header.received, batch);
  }
  return count;
}

}  // namespace hostgraph
