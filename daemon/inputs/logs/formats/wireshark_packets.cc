// Wireshark's packet list, exported as CSV. Its columns are meant for reading, so ports come from
// Info.

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "core/model/text.h"
#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/logs/formats/format.h"
#include "daemon/inputs/logs/syntax/cell_times.h"
#include "daemon/inputs/logs/syntax/cell_values.h"

namespace hostgraph {
namespace {

bool IsWiresharkPackets(const Cells& cells) {
  return cells.HasAll({"Time", "Source", "Destination", "Protocol", "Length"}) &&
         cells.HasAny({"No.", "Info"});
}

// The column names the topmost protocol.
std::string_view TransportOfWiresharkName(std::string_view name) {
  constexpr auto kOverTcp = std::to_array<std::string_view>(
      {"TLS", "SSL",    "SSH",  "HTTP",   "SMB", "FTP",  "SMTP",     "IMAP",
       "POP", "TELNET", "LDAP", "DCERPC", "RDP", "KRB5", "MySQL",    "PGSQL",
       "TDS", "NBSS",   "OCSP", "IRC",    "BGP", "MQTT", "WebSocket"});
  constexpr auto kOverUdp = std::to_array<std::string_view>(
      {"DNS",   "MDNS", "LLMNR", "NBNS", "BROWSER", "DHCP", "NTP",    "SNMP",  "SSDP",   "QUIC",
       "GQUIC", "DTLS", "STUN",  "RTP",  "RTCP",    "TFTP", "Syslog", "CLDAP", "ISAKMP", "RADIUS"});
  const auto is_it = [&](std::string_view start) { return name.starts_with(start); };
  if (std::ranges::any_of(kOverTcp, is_it)) return "tcp";
  if (std::ranges::any_of(kOverUdp, is_it)) return "udp";
  return name.starts_with("IGMP") ? "igmp" : name;
}

// From "[TCP Retransmission] 50001 > 22 [SYN]", where the arrow has many spellings.
std::pair<std::string_view, std::string_view> PortsInWiresharkInfo(std::string_view info) {
  while (info.starts_with('[') && info.find(']') != std::string_view::npos)
    info = Trim(info.substr(info.find(']') + 1));
  std::vector<std::string_view> words = Split(info, ' ');
  std::erase(words, "");
  if (words.size() < 3 || !ParseDecimal(words[0]) || !ParseDecimal(words[2])) return {};
  return {words[0], words[2]};
}

uint8_t FlagsInWiresharkInfo(std::string_view info) {
  const size_t end = info.find("] Seq=");
  if (end == std::string_view::npos) return 0;
  const std::string_view list = info.substr(0, end).substr(info.rfind('[', end) + 1);
  std::string letters;
  for (const std::string_view flag : Split(list, ',')) letters += Trim(flag).substr(0, 1);
  return ParseTcpFlagLetters(letters);
}

void ReadWiresharkPackets(const Cells& cells, RowReader& reader) {
  const std::string_view src = cells["Source"];
  // A frame without IP shows its MAC address, with or without the vendor's name.
  if (src.empty() || (src.find(':') != std::string_view::npos && !Address::TryParse(src)) ||
      cells["Protocol"] == "ARP")
    return;
  const std::string_view info = cells["Info"];
  std::pair ports(cells.Any({"Source Port", "Src Port"}),
                  cells.Any({"Destination Port", "Dest Port", "Dst Port"}));
  if (ports.second.empty()) ports = PortsInWiresharkInfo(info);
  Row row = reader.Between({.src = src,
                            .dst = cells["Destination"],
                            .protocol = TransportOfWiresharkName(cells["Protocol"]),
                            .src_port = ports.first,
                            .dst_port = ports.second,
                            .may_be_names = true});
  Flow& flow = row.flow;
  const std::string_view time = cells["Time"];
  // By default, the seconds since the first packet.
  const auto seconds = ParseCellSeconds(time);
  flow.start = seconds && *seconds < std::chrono::days(365) ? reader.RelativeTime(time)
                                                            : reader.LocalTime(time);
  flow.forward = {.bytes = reader.Count(cells["Length"]), .packets = 1};
  flow.tcp_flags = FlagsInWiresharkInfo(info);
  if (info.starts_with("Echo (ping) re")) {
    flow.icmp_type = info.starts_with("Echo (ping) request")
                         ? protocol::EchoRequestOf(flow.protocol)
                         : protocol::EchoReplyOf(flow.protocol);
  } else if (!flow.ports) {
    row.is_unconnected = true;
    if (!protocol::IsIcmp(flow.protocol))
      reader.WarnOnce(
          "packets whose row shows no ports belong to no connection; add columns for the ports, or "
          "give the capture itself");
  }
  // Replies may be in rows that show no ports.
  if (flow.protocol == protocol::kUdp) row.SetPartial();
  reader.Add(row);
}

}  // namespace

Format WiresharkPacketsFormat() {
  return {
      .name = "wireshark_packets", .recognises = IsWiresharkPackets, .read = ReadWiresharkPackets};
}

}  // namespace hostgraph
