#!/usr/bin/env bash
# wrk on loopback, while a replay at the captured pace slides a full window.
source scripts/lib.sh
source bench/lib.sh
need wrk

cat >"$WORK/figures.lua" <<'LUA'
done = function(summary, latency)
  assert(summary.errors.status + summary.errors.timeout == 0, "some requests failed")
  io.stderr:write(string.format("%d %f %f\n", summary.requests * 1e6 / summary.duration,
                                latency:percentile(50) / 1000, latency:percentile(99) / 1000))
end
LUA

# measure NAME CONNECTIONS TARGET
measure() {
  local rate median p99
  read -r rate median p99 < <(wrk -t 1 -c "$2" -d 5s -s "$WORK/figures.lua" "http://$ADDRESS$3" 2>&1 >/dev/null)
  : "${healthz:=$rate}"
  row "$1" "$2" "$rate" "$( (($2 == 1)) || calculate %.2f "$rate / $healthz")" \
    "$(calculate '%.2f ms' "$median")" "$(calculate '%.2f ms' "$p99")"
}

backbone=$(trace backbone 10000000)
heading request connections 'a second' 'beside /healthz' median '99 in 100'

start 'serving on' replay "$backbone" --speed 1 --set window=15s
sleep 19
edge=$(ask '/v1/edges?limit=1' '.items[0] | "\(.src)/\(.dst)"')
measure /healthz 16 /healthz
measure 'One host' 16 "/v1/hosts/${edge%/*}"
measure 'One edge' 16 "/v1/edges/$edge"
stop

start 'serving on' replay "$backbone" "$(trace flood 750000)" --speed 1 --set window=35s
sleep 39
hosts=$(ask /v1/status .hosts)
measure "The top 20 of $hosts hosts, in a flood" 1 '/v1/hosts?limit=20'
measure '/metrics, in that flood' 1 /metrics
measure 'One host, in that flood' 16 "/v1/hosts/${edge%/*}"
stop
