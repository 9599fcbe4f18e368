// Zeek's conn and open_conn logs. Its other logs are recognised, and hold no traffic.

#include <algorithm>
#include <array>
#include <utility>

#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/logs/formats/format.h"
#include "daemon/inputs/logs/formats/name_rows.h"
#include "daemon/inputs/logs/syntax/cell_values.h"

namespace hostgraph {
namespace {

// A history has a letter for each thing that happened: capital from the originator, small from the
// responder. S is a SYN, H a SYN-ACK, A a bare ACK, D data, F a FIN and R a reset.
bool HasAny(std::string_view history, std::string_view letters) {
  return history.find_first_of(letters) != std::string_view::npos;
}

// The state alone takes a one-way tap's connections for failed ones.
Outcome OutcomeOfHistory(std::string_view history) {
  const bool was_reset = HasAny(history, "r");
  if (HasAny(history, "shadfD") || (HasAny(history, "A") && (HasAny(history, "S") || !was_reset)))
    return Outcome::kAnswered;
  if (was_reset) return Outcome::kRefused;
  return HasAny(history, "S") && !HasAny(history, "c") ? Outcome::kUnanswered : Outcome::kUnknown;
}

Outcome OutcomeOfTcpState(std::string_view state) {
  constexpr auto kAnswered =
      std::to_array<std::string_view>({"S1", "S2", "S3", "SF", "RSTO", "RSTR", "RSTRH", "SHR"});
  if (std::ranges::count(kAnswered, state) > 0) return Outcome::kAnswered;
  if (state == "REJ") return Outcome::kRefused;
  return state == "S0" || state == "SH" || state == "RSTOS0" ? Outcome::kUnanswered
                                                             : Outcome::kUnknown;
}

Outcome OutcomeOfZeekRow(const Flow& flow, std::string_view state, std::string_view history) {
  if (state.empty() && history.empty()) return Outcome::kUnknown;
  if (flow.protocol != protocol::kTcp) {
    const bool has_reply =
        flow.reverse != Traffic{} || state == "SF" || state == "SHR" || HasAny(history, "d");
    return has_reply ? Outcome::kAnswered : Outcome::kUnanswered;
  }
  // How scanners ping.
  if (history == "A" && flow.forward.packets == 1) return Outcome::kUnanswered;
  const Outcome told = OutcomeOfHistory(history);
  return told != Outcome::kUnknown ? told : OutcomeOfTcpState(state);
}

bool IsZeekConnection(const Cells& cells) {
  if (!cells.HasAny({"id.orig_h", "orig_h"})) return false;
  if (cells.HasAny({"conn_state", "history", "orig_ip_bytes", "orig_bytes", "orig_pkts"}))
    return true;
  // A few columns of conn.log, as zeek-cut gives them. The other logs have some of their own.
  const CellNames plain{"ts",        "uid",   "id.orig_h", "id.orig_p", "id.resp_h",
                        "id.resp_p", "proto", "service",   "duration"};
  return std::cmp_equal(
      std::ranges::count_if(plain, [&](CellName name) { return cells.Has(name); }), cells.size());
}

bool IsZeek(const Cells& cells) {
  // Somebody's own table may borrow the names of the hosts.
  if (cells.HasAny({"bytes", "packets"}) && !cells.HasAny({"conn_state", "orig_ip_bytes"}))
    return false;
  return IsZeekConnection(cells) || cells.HasAll({"uid", "id.orig_h"}) || cells.Has("_write_ts") ||
         (cells.Has("ts") && cells.HasAny({"uids", "fuid", "tunnel_type", "notice"}));
}

void ReadZeek(const Cells& cells, RowReader& reader) {
  if (!IsZeekConnection(cells)) {
    if (reader.learns_names()) LearnFromZeek(cells, reader);
    return;
  }
  const bool has_number =
      cells["proto"] == "unknown_transport" && ParseCellProtocol(cells["ip_proto"]);
  const std::string_view transport = cells["proto"] == "unknown_transport" ? "0" : cells["proto"];
  Row row = reader.Between({.src = cells.Any({"id.orig_h", "orig_h"}),
                            .dst = cells.Any({"id.resp_h", "resp_h"}),
                            .protocol = has_number ? cells["ip_proto"] : transport,
                            .src_port = cells.Any({"id.orig_p", "orig_p"}),
                            .dst_port = cells.Any({"id.resp_p", "resp_p"}),
                            .may_be_names = true});
  Flow& flow = row.flow;
  if (flow.ports) flow.icmp_type = flow.ports->src;
  const CellNames times{"ts", "time", "timestamp"};
  if (cells.HasAny(times)) flow.start = reader.LocalTime(cells.Any(times));
  flow.end = flow.start + reader.Seconds(cells["duration"]);
  // The payload's bytes come from sequence numbers, and can be wild.
  const bool has_ip_bytes = cells.Has("orig_ip_bytes");
  flow.forward = {
      .bytes = reader.Count(has_ip_bytes ? cells["orig_ip_bytes"] : cells["orig_bytes"]),
      .packets = reader.Count(cells["orig_pkts"], 1)};
  flow.reverse = reader.Counts(has_ip_bytes ? cells["resp_ip_bytes"] : cells["resp_bytes"],
                               cells["resp_pkts"]);

  const std::string_view history = cells["history"];
  row.SetVerdict(OutcomeOfZeekRow(flow, cells["conn_state"], history));
  // In backscatter, the originator only answered or turned away what it got.
  if (HasAny(history, "RH") && !HasAny(history, "SADFC")) flow.tcp_flags = tcp_flag::kReset;
  // open_conn.log repeats the totals of a connection that lasts, and conn.log has them once more.
  if (flow.end - flow.start >= std::chrono::seconds(1) && !cells["uid"].empty()) {
    row.part = Row::Part::kRunningTotal;
    row.session = RowReader::Hash(
                      {cells["uid"], cells["id.orig_h"], cells["id.orig_p"], cells["id.resp_h"]}) +
                  (flow.start.time_since_epoch() / std::chrono::seconds(1));
  }
  reader.Add(row);
}

}  // namespace

Format ZeekFormat() { return {.name = "zeek", .recognises = IsZeek, .read = ReadZeek}; }

}  // namespace hostgraph
