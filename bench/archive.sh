#!/usr/bin/env bash
# A sensor, ClickHouse and a daemon that only asks, all on this machine. COMPANY_RECORDS and
# BACKBONE_PACKETS set the sizes.
source scripts/lib.sh
source bench/lib.sh
company=${COMPANY_RECORDS:-50000000}
start_clickhouse

# bytes_a_record DATABASE RECORDS [TABLE_PATTERN]
bytes_a_record() {
  calculate '%.1f bytes a record' "$(sql "SELECT sum(bytes_on_disk) FROM system.parts WHERE active AND database = '$1' AND table LIKE '${3:-records}'") / $2"
}

# The backlog of an outage: the journal is there before the sensor starts.
start 'info: read ' replay "$(trace backbone "${BACKBONE_PACKETS:-25000000}")" --set "history.dir=$WORK/journal"
records=$(ask /v1/status .records)
stop
start 'serving on' run --set "history.dir=$WORK/journal" --set history.retention=18000d \
  --set "archive.url=$CLICKHOUSE" --set archive.retention=18000d
began=$EPOCHREALTIME
until (($(ask /v1/status .archive.sent_records) >= records)); do sleep 0.1; done
rate=$(calculate %.0f "$records / ($EPOCHREALTIME - $began)")
stop
await_merges
heading records 'sent a second' 'in ClickHouse'
row "$records of the backbone trace, from the journal" "$rate" "$(bytes_a_record hostgraph "$records")"

rate=$(build/hostgraph-bench fill-archive "$company@$CLICKHOUSE")
await_merges
row "$company of a company, from memory" "$rate" "$(bytes_a_record company "$company")"
seconds=$(build/hostgraph-bench sum-archive "$CLICKHOUSE")
await_merges
row "Their sums, built in $seconds s" '' "$(bytes_a_record company "$company" %sums)"

# Each record once, in the order that suits the questions below best.
sql 'CREATE TABLE company.plain ENGINE = MergeTree ORDER BY (src, dst, tick) AS
  SELECT host AS src, peer AS dst, tick, protocol, port, initiated, outcome, bytes, packets, connections
  FROM company.records WHERE direction = 0'
await_merges

milliseconds() { calculate '%.0f ms' "$1 * 1000"; }

# measure NAME RUNS TARGET [SQL]: HOST in the target stands for a different one each time. The SQL
# asks the same of the plain table, and its first column has to be the answer's bytes.
measure() {
  local run plain=''
  for ((run = 1; run <= $2; ++run)); do
    curl -fsS --noproxy '*' -o "$WORK/answer" -w '%{time_total}\n' "$ADDRESS${3/HOST/10.0.$((run * 7 % (company / 128000 + 1))).$run}&tier=archive"
    jq -e .complete "$WORK/answer" >/dev/null
  done >"$WORK/times"
  if (($# > 3)); then
    plain=$(curl -fsS --noproxy '*' -o "$WORK/rows" -w '%{time_total}' "$CLICKHOUSE" -d "$4")
    plain=$(milliseconds "$plain")
    diff <(cut -f 1 "$WORK/rows") <(jq '.items[] | .bytes // .out.bytes + .in.bytes' "$WORK/answer") >&2
  fi
  row "$1" "$(jq .total "$WORK/answer")" "$(milliseconds "$(median <"$WORK/times")")" \
    "$(milliseconds "$(sort -g "$WORK/times" | tail -n 1)")" "$plain"
}

start 'serving on' run --set "archive.url=$CLICKHOUSE" --set archive.database=company --set http.query_timeout=2m
echo
heading "over those $company" 'rows, last time' median slowest 'SQL on a plain table'
measure 'Whom a host called' 15 '/v1/hosts/HOST/peers?direction=out'
measure 'Who called it' 15 '/v1/hosts/HOST/peers?direction=in'
measure 'Three hops from it' 9 '/v1/hosts/HOST/reachable?max_hops=3'
measure 'The same, in time order' 9 '/v1/hosts/HOST/reachable?max_hops=3&ordered=true'

totals='sum(bytes) AS total, sum(packets), sum(connections)'
by_hour='GROUP BY intDiv(tick, 3600000) AS hour ORDER BY hour'
measure 'All traffic by the hour' 5 '/v1/timeline?step=1h' "SELECT $totals FROM company.plain $by_hour"
from=$(($(sql 'SELECT min(tick) FROM company.plain') / 1000 + 1234))
measure 'The same, from within a minute' 3 "/v1/timeline?step=1h&from=$from" \
  "SELECT $totals FROM company.plain WHERE tick >= ${from}000 $by_hour"
measure 'Top edges' 3 '/v1/edges?limit=100' "SELECT $totals, min(tick), max(tick), hex(src), hex(dst)
  FROM company.plain GROUP BY src, dst ORDER BY total DESC LIMIT 100"
measure 'Top hosts' 3 '/v1/hosts?limit=100' "SELECT $totals, min(tick), max(tick), hex(host) FROM (
  SELECT src AS host, tick, bytes, packets, connections FROM company.plain UNION ALL
  SELECT dst AS host, tick, bytes, packets, connections FROM company.plain)
  GROUP BY host ORDER BY total DESC LIMIT 100"
stop
