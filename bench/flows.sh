#!/usr/bin/env bash
# The same three million flow records go to each collector, on loopback.
source scripts/lib.sh
source bench/lib.sh
need nfdump
port=${ADDRESS#*:}

# result NAME RECORDS CPU_SECONDS
result() { row "$1" "$2" "$(calculate '%.2f s' "$3")" "$(calculate '%.2f million' "$2 / $3 / 1e6")"; }

heading collector 'records kept' 'processor time' 'records a second per core'
start 'serving on' run --flows "$ADDRESS"
build/hostgraph-bench send-flows "$port" && sleep 4
result 'hostgraph, graph included' "$(ask /v1/status .totals.packets)" "$(cpu_seconds "$daemon")"
stop

mkdir "$WORK/nfcapd"
nfcapd -b 127.0.0.1 -p "$port" -B 33554432 -w "$WORK/nfcapd" >/dev/null 2>&1 &
daemon=$!
build/hostgraph-bench send-flows "$port" && sleep 1
cpu=$(cpu_seconds "$daemon")
stop
result 'nfcapd, uncompressed' "$(nfdump -R "$WORK/nfcapd" -I | awk '/^Flows:/ {print $2}')" "$cpu"
