#!/usr/bin/env bash
# A sensor, ClickHouse and a daemon that only asks, all on this machine.
source scripts/lib.sh
source bench/lib.sh
need clickhouse-server
url=http://127.0.0.1:20557

mkdir "$WORK/clickhouse"
cat >"$WORK/clickhouse.xml" <<XML
<yandex>
  <path>$WORK/clickhouse/</path>
  <listen_host>127.0.0.1</listen_host>
  <http_port>${url##*:}</http_port>
  <logger><level>error</level><console>1</console></logger>
  <mark_cache_size>5368709120</mark_cache_size>
  <users><default>
    <password/><profile>default</profile><quota>default</quota><networks><ip>127.0.0.1</ip></networks>
  </default></users>
  <profiles><default/></profiles>
  <quotas><default/></quotas>
</yandex>
XML
PATH=$PATH:/usr/sbin clickhouse-server --config-file="$WORK/clickhouse.xml" >/dev/null 2>&1 &
HELPERS=($!)
trap end_all EXIT
sql() { curl -fs --noproxy '*' --retry 10 --retry-connrefused --retry-delay 1 "$url" -d "$1"; }
await_merges() { until sleep 1 && (($(sql 'SELECT count() FROM system.merges') == 0)); do :; done; }

# bytes_a_record DATABASE RECORDS
bytes_a_record() {
  calculate '%.1f bytes a record' "$(sql "SELECT sum(bytes_on_disk) FROM system.parts WHERE active AND database = '$1'") / $2"
}

# The backlog of an outage: the journal is there before the sensor starts.
sql 'SELECT 1' >/dev/null
start 'info: read ' replay "$(trace backbone 25000000)" --set "history.dir=$WORK/journal"
records=$(ask /v1/status .records)
stop
start 'serving on' run --set "history.dir=$WORK/journal" --set history.retention=18000d \
  --set "archive.url=$url" --set archive.retention=18000d
began=$EPOCHREALTIME
until (($(ask /v1/status .archive.sent_records) >= records)); do sleep 0.1; done
rate=$(calculate %.0f "$records / ($EPOCHREALTIME - $began)")
stop
await_merges
heading records 'sent a second' 'in ClickHouse'
row "$records of the backbone trace, from the journal" "$rate" "$(bytes_a_record hostgraph "$records")"

rate=$(build/hostgraph-bench fill-archive "$url")
await_merges
row '50 million of a company, from memory' "$rate" "$(bytes_a_record company 50000000)"

# measure NAME RUNS TARGET: HOST in the target stands for a different one each time.
measure() {
  local run
  for ((run = 1; run <= $2; ++run)); do
    curl -fsS --noproxy '*' -o "$WORK/answer" -w '%{time_total}\n' "$ADDRESS${3/HOST/10.0.$((run * 7)).$run}&tier=archive"
    jq -e .complete "$WORK/answer" >/dev/null
  done >"$WORK/times"
  row "$1" "$(jq .total "$WORK/answer")" "$(calculate '%.0f ms' "$(median <"$WORK/times") * 1000")" \
    "$(calculate '%.0f ms' "$(sort -g "$WORK/times" | tail -n 1) * 1000")"
}

start 'serving on' run --set "archive.url=$url" --set archive.database=company --set http.query_timeout=1m
echo
heading 'over those 50 million' 'rows, last time' median slowest
measure 'Whom a host called' 15 '/v1/hosts/HOST/peers?direction=out'
measure 'Who called it' 15 '/v1/hosts/HOST/peers?direction=in'
measure 'Three hops from it' 9 '/v1/hosts/HOST/reachable?max_hops=3'
measure 'The same, in time order' 9 '/v1/hosts/HOST/reachable?max_hops=3&ordered=true'
measure 'All traffic by the hour' 1 '/v1/timeline?step=1h'
stop
