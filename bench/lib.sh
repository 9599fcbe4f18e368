# shellcheck shell=bash
# For the benchmarks that run whole programs. scripts/bench starts them, with a folder in WORK.
export LC_ALL=C
ADDRESS=127.0.0.1:20555

# trace SHAPE PACKETS: prints the path of that capture.
trace() {
  [[ -e $WORK/$1-$2.pcap ]] || build/make-capture "$1" "$2" >"$WORK/$1-$2.pcap"
  echo "$WORK/$1-$2.pcap"
}

# heading COLUMN...
heading() {
  row "$@"
  row "${@/*/---}"
}

# row CELL...
row() {
  printf '| %s ' "$@"
  printf '|\n'
}

# calculate FORMAT EXPRESSION
calculate() { awk "BEGIN {printf \"$1\", ($2)}"; }

median() { sort -g | awk '{sorted[NR] = $1} END {print sorted[int((NR + 1) / 2)]}'; }

# ask TARGET [JQ_FILTER]
ask() { curl -fsS --noproxy '*' "$ADDRESS$1" | jq -r "${2:-.}"; }

# cpu_seconds PID: of all its threads that still run.
cpu_seconds() { cat "/proc/$1/task/"*/schedstat | awk '{sum += $1} END {print sum / 1e9}'; }

# memory_kib PID VmRSS|VmHWM
memory_kib() { awk -v name="$2:" '$1 == name {print $2}' "/proc/$1/status"; }

# Other programs that a benchmark started, and that end with it.
HELPERS=()
end_all() {
  kill ${daemon:+"$daemon"} "${HELPERS[@]}" 2>/dev/null || true
  wait
}

# start LOGGED_WORDS ARGUMENT...: runs hostgraph as $daemon, and returns once it logs those words.
start() {
  local line
  rm -f "$WORK/log" && mkfifo "$WORK/log"
  build/hostgraph "${@:2}" --listen "$ADDRESS" 2>"$WORK/log" <&0 &
  daemon=$!
  trap end_all EXIT
  exec 3<"$WORK/log"
  while read -r line <&3; do [[ $line != *"$1"* ]] || return 0; done
  echo "hostgraph ended without logging '$1'" >&2
  return 1
}

stop() {
  kill "$daemon"
  wait "$daemon"
  daemon=
}

CLICKHOUSE=http://127.0.0.1:20557

# Runs a ClickHouse server with no data, which ends with the benchmark.
start_clickhouse() {
  local folder
  need clickhouse-server
  folder=$(mktemp -d "$WORK/clickhouse-XXXXXX")
  cat >"$folder.xml" <<XML
<yandex>
  <path>$folder/</path>
  <listen_host>127.0.0.1</listen_host>
  <http_port>${CLICKHOUSE##*:}</http_port>
  <logger><level>error</level><console>1</console></logger>
  <mark_cache_size>5368709120</mark_cache_size>
  <users><default>
    <password/><profile>default</profile><quota>default</quota><networks><ip>127.0.0.1</ip></networks>
  </default></users>
  <profiles><default/></profiles>
  <quotas><default/></quotas>
</yandex>
XML
  PATH=$PATH:/usr/sbin clickhouse-server --config-file="$folder.xml" >/dev/null 2>&1 &
  HELPERS+=($!)
  trap end_all EXIT
  curl -fs --noproxy '*' --retry 30 --retry-connrefused --retry-delay 1 "$CLICKHOUSE" >/dev/null
}

sql() { curl -sS --fail-with-body --noproxy '*' "$CLICKHOUSE" --data-binary "$1"; }

await_merges() { until sleep 1 && (($(sql 'SELECT count() FROM system.merges') == 0)); do :; done; }
