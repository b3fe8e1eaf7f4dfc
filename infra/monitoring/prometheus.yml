# For a Prometheus on the network of docker-compose.yml. Elsewhere, replace each dns_sd_configs with
#     static_configs: [{targets: ["HOST:PORT"]}]
# and the addresses given to --monitor, or those that `ridemarket up` prints.

global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: ridemarket-dispatcher
    dns_sd_configs:
      - {names: [dispatcher], type: A, port: 9100}
  - job_name: ridemarket-ledger
    dns_sd_configs:
      - {names: [ledger], type: A, port: 9100}
  - job_name: ridemarket-optimizer
    dns_sd_configs:
      - {names: [optimizer], type: A, port: 9100}
  - job_name: ridemarket-console
    dns_sd_configs:
      - {names: [console], type: A, port: 9100}
