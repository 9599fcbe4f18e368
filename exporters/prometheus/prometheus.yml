rule_files:
  - alerts.yml

scrape_configs:
  - job_name: hostgraph
    scrape_interval: 15s
    static_configs:
      - targets: ["127.0.0.1:7311"]
    # With http.token_file and TLS:
    # scheme: https
    # authorization: {credentials_file: /etc/prometheus/hostgraph.token}
