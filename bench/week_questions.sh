# shellcheck shell=bash disable=SC2034,SC2154
# The questions of week.sh, about the seconds from $from to $to. Each has three functions: ask_NAME
# leaves hostgraph's answers in $WORK/*.answer, sql_NAME leaves ClickHouse's in $WORK/*.rows, and
# compare_NAME fails if they differ.

WORKSTATION=10.1.0.5
RECORD_BYTES=40
CREATE_TABLE='CREATE TABLE records (
    tick UInt32, src UInt32, dst UInt32, protocol UInt8, port UInt16, initiated UInt8,
    bytes UInt64, packets UInt64, connections UInt64
  ) ENGINE = MergeTree() ORDER BY tick'

# fetch NAME TARGET [CURL_OPTION]...
fetch() {
  curl -sS --fail-with-body --noproxy '*' -o "$WORK/$1.answer" "${@:3}" \
    "$ADDRESS$2&tier=auto&from=$from&to=$to"
}

are_whole() {
  local answer
  for answer in "$WORK"/*.answer; do
    if [[ $answer == */export.answer ]]; then
      grep -q '^Hostgraph-Complete: true' "$WORK/export.header" || return
    else
      jq -e .complete "$answer" >/dev/null || return
    fi
  done
}

in_range() { echo "tick >= $from AND tick < $to"; }

# together COMMAND...: runs them at the same time.
together() {
  local command pids=() pid status=0
  for command in "$@"; do
    "$command" &
    pids+=($!)
  done
  for pid in "${pids[@]}"; do wait "$pid" || status=1; done
  return "$status"
}

# same ROWS ANSWER JQ_FILTER: the filter gives an array for each row.
same() {
  [[ -s $WORK/$1.rows ]] && jq -r "$3 | @tsv" "$WORK/$2.answer" | cmp - "$WORK/$1.rows"
}

HOST_ROW='.items[] | [.host, .in.bytes + .out.bytes, .in.peers + .out.peers]'
ask_hosts() { fetch hosts '/v1/hosts?limit=10'; }
compare_hosts() { same hosts hosts "$HOST_ROW"; }
sql_hosts() {
  sql "SELECT IPv4NumToString(host), sum(edge_bytes) AS total, count()
       FROM (SELECT src, dst, sum(bytes) AS edge_bytes FROM records WHERE $(in_range) GROUP BY src, dst)
       ARRAY JOIN [src, dst] AS host GROUP BY host ORDER BY total DESC, host LIMIT 10" >"$WORK/hosts.rows"
}

EDGE_ROW='.items[] | [.src, .dst, .bytes, .packets]'
ask_edges() { fetch edges '/v1/edges?limit=10'; }
compare_edges() { same edges edges "$EDGE_ROW"; }
sql_edges() {
  sql "SELECT IPv4NumToString(src), IPv4NumToString(dst), total, count FROM (
         SELECT src, dst, sum(bytes) AS total, sum(packets) AS count FROM records WHERE $(in_range)
         GROUP BY src, dst ORDER BY total DESC, src, dst LIMIT 10)" >"$WORK/edges.rows"
}

SERVICE_ROW='.items[] | [.service, .bytes, .connections, .clients, .servers]'
ask_services() { fetch services '/v1/services?limit=10'; }
compare_services() { same services services "$SERVICE_ROW"; }
sql_services() {
  sql "SELECT concat(protocol = 6 ? 'tcp/' : 'udp/', toString(port)), sum(bytes) AS total, sum(connections),
              uniqExactIf(src, initiated), uniqExactIf(dst, initiated)
       FROM records WHERE $(in_range) GROUP BY protocol, port ORDER BY total DESC" >"$WORK/services.rows"
}

# Every client is local, and every local host is in 10.0.0.0/8.
sql_zones() {
  sql "SELECT is_local ? 'local_to_local' : 'local_to_internet' AS zone, sum(bytes) FROM records
       WHERE $(in_range) GROUP BY bitShiftRight(initiated ? dst : src, 24) = 10 AS is_local
       ORDER BY zone" >"$WORK/zones.rows"
}

ask_timeline() { fetch timeline "/v1/timeline?step=${step}s&limit=1000"; }
sql_timeline() {
  sql "SELECT intDiv(tick, $step) * $step AS start, sum(bytes), sum(packets) FROM records
       WHERE $(in_range) GROUP BY start ORDER BY start" >"$WORK/timeline.rows"
}

ask_cards() { fetch cards '/v1/overview?limit=10'; }
ask_overview() { together ask_cards ask_timeline; }
sql_overview() { together sql_hosts sql_edges sql_services sql_zones sql_timeline; }
compare_overview() {
  same hosts cards ".hosts$HOST_ROW" && same edges cards ".edges$EDGE_ROW" &&
    same services cards ".services$SERVICE_ROW" &&
    same zones cards '.zones | sort_by(.zone)[] | select(.bytes > 0) | [.zone, .bytes]' &&
    same timeline timeline '.items[] | [(.time | fromdate), .bytes, .packets]'
}

ask_pattern() {
  fetch pattern '/v1/match?limit=100000' \
    -d '{"edges": "?a -tcp/22-> ?b -tcp/5432-> ?c", "ordered": true, "within": "10m"}'
}
compare_pattern() { same pattern pattern '.items[].hosts | [."?a", ."?b", ."?c"]'; }

# A login meets only the calls of its own ten minutes and the next, so that the join stays small.
sql_pattern() {
  sql "SELECT IPv4NumToString(a), IPv4NumToString(b), IPv4NumToString(c)
       FROM (SELECT src AS b, dst AS c, tick AS called, toUInt64(intDiv(tick, 600)) AS slot
             FROM records WHERE $(in_range) AND port = 5432 AND initiated)
       ALL INNER JOIN (SELECT src AS a, dst AS b, tick AS logged_in,
                              toUInt64(intDiv(tick, 600) + arrayJoin([0, 1])) AS slot
                       FROM records WHERE $(in_range) AND port = 22 AND initiated) USING b, slot
       WHERE called >= logged_in AND called <= logged_in + 600
       GROUP BY a, b, c ORDER BY a, b, c" >"$WORK/pattern.rows"
}

# fetch_reach PAGE
fetch_reach() { fetch reach "/v1/hosts/$WORKSTATION/reachable?ordered=true&connected=$only_connected&$1"; }
ask_reach() { fetch_reach limit=100; }

# Every host with its time, which takes two pages.
compare_reach() {
  local offset
  for offset in 0 100000; do
    fetch_reach "limit=100000&offset=$offset" &&
      jq -r '.items[] | [.host, (.time | fromdate)] | @tsv' "$WORK/reach.answer"
  done | sort | cmp - <(sort "$WORK/reach.rows") && [[ -s $WORK/reach.rows ]]
}

# One query for each hop, until no host is reached any earlier. Every call of the week is answered.
sql_reach() {
  local before='' after earliest='SELECT host, min(arrival) AS earliest FROM reached GROUP BY host'
  sql 'DROP TABLE IF EXISTS reached' &&
    sql 'CREATE TABLE reached (host UInt32, arrival UInt32) ENGINE = Memory' &&
    sql "INSERT INTO reached SELECT IPv4StringToNum('$WORKSTATION'), 0" || return
  while after=$(sql "SELECT count(), sum(earliest) FROM ($earliest)") && [[ $after != "$before" ]]; do
    before=$after
    sql "INSERT INTO reached SELECT dst, min(tick)
         FROM (SELECT src AS host, dst, tick FROM records
               WHERE $(in_range) $([[ $only_connected == false ]] || echo AND initiated))
         ANY INNER JOIN ($earliest) USING host WHERE tick >= earliest GROUP BY dst" || return
  done
  sql "SELECT IPv4NumToString(host), earliest FROM ($earliest) WHERE earliest > 0" >"$WORK/reach.rows"
}

# SQL would need a join of all edges for each of PageRank's rounds, so it gives only their list.
ask_pagerank() { fetch pagerank '/v1/analytics/pagerank?limit=10'; }
sql_pagerank() {
  sql "SELECT src, dst FROM records WHERE $(in_range) GROUP BY src, dst FORMAT RowBinary" >"$WORK/list.rows"
}
compare_pagerank() {
  sql "SELECT uniqExact(src) FROM records WHERE $(in_range)" >"$WORK/count.rows" &&
    same count pagerank '[.total]'
}

ask_export() { fetch export '/v1/edges?format=csv' -D "$WORK/export.header"; }
compare_export() { tail -n +2 "$WORK/export.answer" | tr , '\t' | cmp - "$WORK/export.rows"; }
sql_export() {
  sql "SELECT IPv4NumToString(src), IPv4NumToString(dst), total, count,
              formatDateTime(toDateTime(first), '%FT%TZ', 'UTC'),
              formatDateTime(toDateTime(last), '%FT%TZ', 'UTC'), calls
       FROM (SELECT src, dst, sum(bytes) AS total, sum(packets) AS count, min(tick) AS first,
                    max(tick) AS last, sum(connections) AS calls
             FROM records WHERE $(in_range) GROUP BY src, dst ORDER BY total DESC, src, dst)" >"$WORK/export.rows"
}
