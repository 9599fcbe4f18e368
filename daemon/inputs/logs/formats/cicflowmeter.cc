// CICFlowMeter's flows, with the column names of its several versions. Its bytes are payload.

#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/logs/formats/format.h"

namespace hostgraph {
namespace {

bool IsCicFlowMeter(const Cells& cells) {
  return cells.Has("Flow Duration") && cells.HasAny({"Src IP", "Source IP"}) &&
         cells.HasAny({"Total Fwd Packet", "Total Fwd Packets", "Tot Fwd Pkts"});
}

// It counts flags only for both directions together, so each one's are told from its payload.
void GuessCicFlags(const Cells& cells, Flow& flow) {
  constexpr uint8_t kSentData = tcp_flag::kAck | tcp_flag::kPush;
  const std::string_view resets = cells.Any({"RST Flag Count", "RST Flag Cnt"});
  if (flow.forward.bytes > 0) flow.tcp_flags = kSentData;
  if (flow.reverse.bytes > 0) flow.reverse_tcp_flags = kSentData;
  if (flow.forward.bytes > 0 || flow.reverse.bytes > 0) return;
  if (flow.reverse.packets == 0) {
    // Not a SYN, which would name the client: the end of a connection often gets a row of its own.
    flow.tcp_flags = tcp_flag::kFin;
  } else if (flow.reverse.packets == flow.forward.packets && !resets.empty() &&
             !resets.starts_with('0')) {
    flow.tcp_flags = tcp_flag::kFin;
    flow.reverse_tcp_flags = tcp_flag::kReset;
  }
}

void ReadCicFlowMeter(const Cells& cells, RowReader& reader) {
  Row row = reader.Between({.src = cells.Any({"Src IP", "Source IP"}),
                            .dst = cells.Any({"Dst IP", "Destination IP"}),
                            .protocol = cells["Protocol"],
                            .src_port = cells.Any({"Src Port", "Source Port"}),
                            .dst_port = cells.Any({"Dst Port", "Destination Port"})});
  Flow& flow = row.flow;
  // It takes an ARP frame for IP, and makes this address of its header.
  if (flow.protocol == 0 && flow.src == Address::V4(0x08060001)) return;
  if (protocol::IsIcmp(flow.protocol)) flow.ports.reset();
  flow.start = reader.LocalTime(cells["Timestamp"]);
  const Duration lasted = reader.Seconds(cells["Flow Duration"]);
  // In microseconds, except from its port to Python, which gives seconds and no Flow ID.
  const bool is_in_seconds =
      !cells.Has("Flow ID") && lasted % std::chrono::seconds(1) != Duration::zero();
  flow.end = flow.start + (is_in_seconds ? lasted : lasted / 1'000'000);
  flow.forward = reader.Counts(
      cells.Any({"Total Length of Fwd Packet", "Total Length of Fwd Packets", "TotLen Fwd Pkts"}),
      cells.Any({"Total Fwd Packet", "Total Fwd Packets", "Tot Fwd Pkts"}));
  flow.reverse = reader.Counts(
      cells.Any({"Total Length of Bwd Packet", "Total Length of Bwd Packets", "TotLen Bwd Pkts"}),
      cells.Any({"Total Bwd packets", "Total Backward Packets", "Tot Bwd Pkts"}));
  if (flow.protocol == protocol::kTcp) GuessCicFlags(cells, flow);
  reader.Add(row);
}

}  // namespace

Format CicFlowMeterFormat() {
  return {.name = "cicflowmeter", .recognises = IsCicFlowMeter, .read = ReadCicFlowMeter};
}

}  // namespace hostgraph
