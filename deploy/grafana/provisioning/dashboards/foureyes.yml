apiVersion: 1

providers:
  - name: foureyes
    type: file
    options:
      # Mount deploy/grafana/dashboards here.
      path: /var/lib/grafana/dashboards
