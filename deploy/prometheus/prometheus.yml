global:
  scrape_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: subfloor
    scheme: https
    tls_config: {ca_file: /credentials/monitor/ca.pem}
    authorization: {credentials_file: /credentials/monitor/token}
    static_configs:
      - targets: ["coordinator:7411"]
