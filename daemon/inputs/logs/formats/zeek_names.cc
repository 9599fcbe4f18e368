// The names in Zeek's dns, ssl and dhcp logs.

#include <absl/functional/function_ref.h>

#include <string>
#include <string_view>

#include "core/model/text.h"
#include "daemon/inputs/logs/formats/name_rows.h"
#include "daemon/inputs/names/dhcp_exchanges.h"

namespace hostgraph {
namespace {

std::string_view ZeekText(std::string_view cell) { return cell == "(empty)" ? "" : cell; }
std::string_view ZeekTime(const Cells& cells) { return cells.Any({"ts", "time", "timestamp"}); }

// A table joins the items of a list with commas, and JSON repeats the cell.
void ForEachZeekItem(const Cells& cells, CellName name,
                     absl::FunctionRef<void(std::string_view)> visit) {
  cells.ForEach(name, [&](std::string_view list) {
    if (list == "-") return;
    for (const std::string_view item : Split(ZeekText(list), ',')) visit(item);
  });
}

void LearnFromZeekDns(const Cells& cells, RowReader& reader) {
  const bool has_succeeded = cells["rcode"] == "0" || cells["rcode_name"] == "NOERROR";
  if (!has_succeeded || cells["id.resp_p"] != "53") return;
  const auto says = reader.StatementAt(ZeekTime(cells), cells["id.resp_h"]);
  if (!says) return;
  const LoggedLookup lookup{.question = ZeekText(cells["query"]),
                            .type = cells["qtype_name"],
                            .is_authoritative = cells["AA"] == "T" || cells["AA"] == "true"};
  ForEachZeekItem(cells, "answers", [&](std::string_view answer) { lookup.Learn(answer, *says); });
}

// A row mixes the answers for several names, so only a host's word about itself is taken.
void LearnFromZeekMdns(const Cells& cells, RowReader& reader) {
  const std::string_view name = cells["query"];
  if (!name.ends_with(".local") || name.find('.') != name.rfind('.')) return;
  const auto says = reader.StatementAt(ZeekTime(cells), cells["id.orig_h"]);
  if (!says) return;
  ForEachZeekItem(cells, "answers", [&](std::string_view answer) {
    if (Address::TryParse(answer) == says->speaker)
      says->Name(says->speaker, name, NameSource::kMdns);
  });
}

void LearnFromZeekDhcp(const Cells& cells, RowReader& reader) {
  bool is_acknowledged = false;
  ForEachZeekItem(cells, "msg_types",
                  [&](std::string_view type) { is_acknowledged |= type == "ACK"; });
  const auto host = Address::TryParse(cells["assigned_addr"]);
  if (!host || !is_acknowledged) return;
  const auto says =
      reader.StatementAt(ZeekTime(cells), cells.Any({"server_addr", "assigned_addr"}));
  if (!says) return;
  const DhcpNames names{.host_name = std::string(ZeekText(cells["host_name"])),
                        .full_name = std::string(ZeekText(cells["client_fqdn"]))};
  names.GiveTo(*host, *says);
  if (const auto mac = MacOfText(cells["mac"])) says->Mac(*host, *mac);
}

}  // namespace

void LearnFromZeek(const Cells& cells, RowReader& reader) {
  if (cells.HasAll({"query", "answers"})) {
    (cells["id.resp_p"] == "5353" ? LearnFromZeekMdns : LearnFromZeekDns)(cells, reader);
  } else if (cells.Has("assigned_addr")) {
    LearnFromZeekDhcp(cells, reader);
  } else if (cells.HasAny({"established", "client_initial_dcid"}) &&
             !cells["server_name"].empty()) {
    // ssl.log, or quic.log. In ntlm.log and others, a server's name is something else.
    if (const auto says = reader.StatementAt(ZeekTime(cells), cells["id.orig_h"]))
      NameLoggedTlsServer(cells["id.resp_h"], cells["id.resp_p"], ZeekText(cells["server_name"]),
                          *says);
  }
}

}  // namespace hostgraph
