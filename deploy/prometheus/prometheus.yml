global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  # The alerts and the dashboard rely on the job's name.
  - job_name: foureyes
    static_configs:
      - targets: ["foureyes:7745"]
