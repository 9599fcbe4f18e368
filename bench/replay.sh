#!/usr/bin/env bash
# From the start of the process to a graph that answers, beside other programs that read the file.
source scripts/lib.sh
source bench/lib.sh
need softflowd tcpdump

# seconds COMMAND...
seconds() {
  local began=$EPOCHREALTIME
  "$@" >/dev/null 2>&1
  calculate '%.3f\n' "$EPOCHREALTIME - $began"
}

# replay SHAPE PACKETS: adds a line of seconds, peak KiB and records to the trace's results.
replay() {
  local capture began took
  capture=$(trace "$1" "$2")
  began=$EPOCHREALTIME
  start 'info: read ' replay "$capture"
  took=$(calculate %.3f "$EPOCHREALTIME - $began")
  echo "$took $(memory_kib "$daemon" VmHWM) $(ask /v1/status .records)" >>"$WORK/$1-$2.results"
  stop
}

# The seconds that the backbone takes with names.learn off.
replay_without_names() {
  local began=$EPOCHREALTIME
  start 'info: read ' replay "$backbone" --set names.learn=false
  calculate '%.3f\n' "$EPOCHREALTIME - $began" >>"$WORK/unnamed.results"
  stop
}

# result SHAPE PACKETS COLUMN
result() { cut -d ' ' -f "$3" "$WORK/$1-$2.results" | median; }

backbone=$(trace backbone 10000000)
for round in {1..9}; do
  seconds tcpdump -r "$backbone" -w /dev/null less 1 >>"$WORK/tcpdump.results"
  # They take turns at going first, so that their order favours neither.
  ((round % 2 == 0)) || replay_without_names
  replay backbone 10000000
  ((round % 2 == 1)) || replay_without_names
done
own=$(result backbone 10000000 1)
peer() { row "$1" "$(calculate '%.2f s' "$2")" "$(calculate %.3f "$own / $2")"; }
heading 'ten million packets' time "hostgraph's time, as a share of it"
peer 'hostgraph, the whole graph' "$own"
peer 'hostgraph with names.learn=false' "$(median <"$WORK/unnamed.results")"
peer 'tcpdump, keeping nothing' "$(median <"$WORK/tcpdump.results")"
peer 'softflowd, host pairs' "$(seconds softflowd -d -6 -T ip -m 1000000 -r "$backbone" \
  -c none -p "$WORK/softflowd.pid" -n "$ADDRESS")"

for _ in {1..5}; do
  replay backbone 2500000
  replay backbone 25000000
  replay flood 6000000
done
echo
heading trace packets records time 'packets a second' 'peak memory' 'bytes a record'
while read -r shape packets; do
  took=$(result "$shape" "$packets" 1)
  kib=$(result "$shape" "$packets" 2)
  records=$(result "$shape" "$packets" 3)
  row "$shape" "$(calculate '%g million' "$packets / 1e6")" "$records" "$(calculate '%.2f s' "$took")" \
    "$(calculate '%.1f million' "$packets / $took / 1e6")" "$((kib / 1024)) MiB" "$((kib * 1024 / records))"
done <<<$'backbone 2500000\nbackbone 10000000\nbackbone 25000000\nflood 6000000'
