#!/usr/bin/env bash
# tcpreplay sends the loopback trace over a veth pair. scripts/bench gives this script a network
# namespace of its own, and it refuses to run in one that has other interfaces.
source scripts/lib.sh
source bench/lib.sh
[[ $(ip -o link show up) == '' ]] || { echo 'run this through scripts/bench' >&2 && exit 1; }

PACKETS=4000000
capture=$(trace loopback "$PACKETS")
ip link set lo up
ip link add name sender type veth peer name tap0
for end in sender tap0; do ip link set dev "$end" addrgenmode none && ip link set dev "$end" up; done

# send [TCPREPLAY_OPTION]: prints the packets a second that it reached.
send() { tcpreplay --quiet --preload-pcap --intf1=sender "${1:---topspeed}" "$capture" | awk '/Rated/ {print int($(NF - 1))}'; }

# Each reader sets `rate`, `kept` and `cpu`.
with_tcpdump() {
  tcpdump -i tap0 -s 256 -B 32768 -w /dev/null -Z root 2>"$WORK/tcpdump" &
  daemon=$!
  sleep 1
  rate=$(send "$1")
  sleep 2
  cpu=$(cpu_seconds "$daemon")
  stop
  kept=$(awk '/captured/ {print $1}' "$WORK/tcpdump")
}

# with_hostgraph TCPREPLAY_OPTION THREADS [TARGET]...: asks for the targets back to back meanwhile.
with_hostgraph() {
  local target askers=()
  start 'serving on' run -i tap0 --set "capture.threads=$2"
  touch "$WORK/asking"
  for target in "${@:3}"; do
    while [[ -e $WORK/asking ]]; do curl -s --noproxy '*' -o /dev/null "$ADDRESS$target"; done &
    askers+=($!)
  done
  rate=$(send "$1")
  rm "$WORK/asking"
  ((${#askers[@]} == 0)) || wait "${askers[@]}"
  sleep 4
  cpu=$(cpu_seconds "$daemon")
  kept=$(ask '/v1/timeline?step=1d' '[.items[].packets] | add')
  stop
}

# fastest NAME READER [ARGUMENT]...: slows the sender by a tenth until the reader loses nothing.
fastest() {
  "$2" --topspeed "${@:3}"
  for _ in {1..10}; do
    ((kept < PACKETS)) || break
    "$2" "--pps=$((rate * 9 / 10))" "${@:3}"
  done
  : "${tcpdump_rate:=$rate}"
  row "$1" "$rate" "$(calculate %.2f "$rate / $tcpdump_rate")" "$((PACKETS - kept))" \
    "$( (($# > 3)) || calculate '%.0f ns' "$cpu * 1e9 / $kept")"
}

heading reader 'packets a second' 'beside tcpdump' lost 'processor time a packet'
fastest 'tcpdump -w /dev/null' with_tcpdump
fastest hostgraph with_hostgraph 1
fastest 'hostgraph, two capture threads' with_hostgraph 2
fastest 'hostgraph, under the heaviest queries' with_hostgraph 1 \
  /v1/analytics/betweenness '/v1/edges?limit=100000&service=tcp' '/v1/hosts?limit=100000&initiated=true'
