# For promtool. Each test has a series that must fire, and one that must not.
rule_files:
  - ../../exporters/prometheus/alerts.yml

tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="hostgraph", instance="a"}', values: 1 0x9}
      - {series: 'up{job="hostgraph", instance="b"}', values: 1x10}
      - {series: 'hostgraph_source_up{source="eth0"}', values: 1 0x9}
      - {series: 'hostgraph_source_up{source="eth1"}', values: 1x8 0 0}
    alert_rule_test:
      - eval_time: 10m
        alertname: HostgraphDown
        exp_alerts:
          - exp_labels: {severity: critical, job: hostgraph, instance: a}
            exp_annotations: {summary: a does not answer}
      - eval_time: 10m
        alertname: HostgraphSourceDown
        exp_alerts:
          - exp_labels: {severity: critical, source: eth0}
            exp_annotations: {summary: eth0 is down or gone}

  - interval: 1m
    input_series:
      - {series: 'hostgraph_packets_total{source="eth0"}', values: 0+100000x15}
      - {series: 'hostgraph_packets_total{source="eth1"}', values: 0+100000x15}
      - {series: 'hostgraph_dropped_packets_total{source="eth0", reason="kernel_buffer"}', values: 0+70x15}
      - {series: 'hostgraph_dropped_packets_total{source="eth0", reason="interface"}', values: 0+70x15}
      - {series: 'hostgraph_dropped_packets_total{source="eth1", reason="interface"}', values: 0+70x15}
    alert_rule_test:
      - eval_time: 15m
        alertname: HostgraphDroppingPackets
        exp_alerts:
          - exp_labels: {severity: warning, source: eth0}
            exp_annotations: {summary: eth0 loses over one packet in a thousand}

  - interval: 1m
    input_series:
      - {series: 'hostgraph_window_lost_records_total{instance="a", reason="shed"}', values: 0x5 9x5}
      - {series: 'hostgraph_window_lost_records_total{instance="b", reason="clock_set_back"}', values: 0x5 9x5}
    alert_rule_test:
      - eval_time: 10m
        alertname: HostgraphSheddingMemory
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: The window does not fit; raise memory_limit or shorten window}

  - interval: 1m
    input_series:
      - {series: 'hostgraph_history_up{instance="a"}', values: 1 0x9}
      - {series: 'hostgraph_history_up{instance="b"}', values: 1x10}
      - {series: 'hostgraph_history_up{instance="c"}', values: 1x10}
      - {series: 'hostgraph_history_unsaved_records_total{instance="b"}', values: 0+5x10}
      - {series: 'hostgraph_history_unsaved_records_total{instance="c"}', values: 7x10}
    alert_rule_test:
      - eval_time: 10m
        alertname: HostgraphHistoryFailing
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: &unsaved {summary: Traffic is not being saved; see history.error in the status}
          - exp_labels: {severity: critical, instance: b}
            exp_annotations: *unsaved

  - interval: 1m
    input_series:
      - {series: 'hostgraph_events_total{kind="watch", watch="ssh"}', values: 0x8 1 1}
      - {series: 'hostgraph_events_total{kind="watch", watch="old"}', values: 0 1x9}
      - {series: 'hostgraph_events_total{kind="first_contact"}', values: 0+1x10}
    alert_rule_test:
      - eval_time: 10m
        alertname: HostgraphWatchFired
        exp_alerts:
          - exp_labels: {severity: warning, kind: watch, watch: ssh}
            exp_annotations: {summary: "The watch ssh fired; 'hostgraph events' shows the hosts"}

  - interval: 1m
    input_series:
      - {series: 'hostgraph_archive_up{instance="a"}', values: 1 0x9}
      - {series: 'hostgraph_archive_up{instance="b"}', values: 1x7 0x2}
    alert_rule_test:
      - eval_time: 10m
        alertname: HostgraphArchiveFailing
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: Records are not reaching the archive; see archive.error in the status}
