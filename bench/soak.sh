#!/usr/bin/env bash
# 250 turns of a one-minute window, each with hosts that no other has. Summaries turn too.
source scripts/lib.sh
source bench/lib.sh

start 'serving on' replay - --set window=1m --set summary.epoch=2m --set summary.keep=2 \
  < <(build/make-capture churn 250)
while read -r state clock hosts < <(ask /v1/status '"\(.state) \(.clock // 0 | fromdate? // 0) \(.hosts)"'); do
  ((clock == 0)) || echo "$(((clock - ${first:=$clock}) / 60)) $hosts $(memory_kib "$daemon" VmRSS)"
  [[ $state != 'done' ]] || break
  sleep 0.05
done >"$WORK/soak"
stop

heading turns 'hosts in the window' 'resident memory, median' most
for from in 10 70 130 190; do
  column() { awk -v from="$from" -v at="$1" '$1 >= from && $1 < from + 60 {print $at}' "$WORK/soak"; }
  row "$from to $((from + 60))" "$(column 2 | median)" "$(calculate '%.1f MiB' "$(column 3 | median) / 1024")" \
    "$(calculate '%.1f MiB' "$(column 3 | sort -n | tail -n 1) / 1024")"
done
