apiVersion: 1
providers:
  - name: quote-streams
    type: file
    options: {path: /etc/grafana/dashboards}
