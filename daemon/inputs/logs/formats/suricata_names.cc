// The names in Suricata's dns (versions 2 and 3), tls and dhcp events.

#include <cstdint>
#include <string>
#include <string_view>

#include "daemon/inputs/logs/formats/name_rows.h"
#include "daemon/inputs/names/dhcp_exchanges.h"

namespace hostgraph {
namespace {

void LearnFromSuricataDns(const Cells& cells, RowReader& reader) {
  // Versions differ in whether an answer's source is the server or the client.
  const bool is_from_server = cells["src_port"] == "53";
  if (cells["dns.rcode"] != "NOERROR" || (!is_from_server && cells["dest_port"] != "53")) return;
  const auto says =
      reader.StatementAt(cells["timestamp"], is_from_server ? cells["src_ip"] : cells["dest_ip"]);
  if (!says) return;
  const LoggedLookup lookup{.question = cells.Any({"dns.queries.rrname", "dns.rrname"}),
                            .type = cells.Any({"dns.queries.rrtype", "dns.rrtype"}),
                            .is_authoritative = cells["dns.aa"] == "true"};
  const auto learn = [&](std::string_view answer) { lookup.Learn(answer, *says); };
  if (cells.Has("dns.answers.rdata")) {
    cells.ForEach("dns.answers.rdata", learn);
    return;
  }
  for (const CellName group : CellNames{"dns.grouped.A", "dns.grouped.AAAA", "dns.grouped.PTR"})
    cells.ForEach(group, learn);
}

// Requests are logged only with `extended: yes`.
void LearnFromSuricataDhcp(const Cells& cells, RowReader& reader) {
  const auto host = Address::TryParse(cells["dhcp.assigned_ip"]);
  const bool is_request = cells["dhcp.type"] == "request";
  // Without `extended`, only acknowledgements are logged.
  const bool is_acknowledged = cells["dhcp.dhcp_type"] == "ack" || !cells.Has("dhcp.dhcp_type");
  if (!is_request && !(host && is_acknowledged)) return;
  const bool is_reversed = !is_request && cells["src_port"] == "68";
  const auto says =
      reader.StatementAt(cells["timestamp"], is_reversed ? cells["dest_ip"] : cells["src_ip"]);
  if (!says) return;
  const uint64_t exchange = RowReader::Hash({cells["dhcp.client_mac"], cells["dhcp.id"]});
  const DhcpNames names{.host_name = std::string(cells["dhcp.hostname"])};
  if (is_request) {
    reader.dhcp().Request(exchange, names, *says);
  } else if (host) {
    reader.dhcp().Acknowledge(exchange, *host, *says);
    names.GiveTo(*host, *says);
    if (const auto mac = MacOfText(cells["dhcp.client_mac"])) says->Mac(*host, *mac);
  }
}

}  // namespace

void LearnFromSuricata(const Cells& cells, RowReader& reader) {
  const std::string_view type = cells["event_type"];
  if (type == "dns") {
    LearnFromSuricataDns(cells, reader);
  } else if (type == "dhcp") {
    LearnFromSuricataDhcp(cells, reader);
  } else if (type == "tls" && !cells["tls.sni"].empty()) {
    if (const auto says = reader.StatementAt(cells["timestamp"], cells["src_ip"]))
      NameLoggedTlsServer(cells["dest_ip"], cells["dest_port"], cells["tls.sni"], *says);
  }
}

}  // namespace hostgraph
