apiVersion: 1
providers:
  - name: Subfloor
    type: file
    options: {path: /etc/grafana/dashboards}
