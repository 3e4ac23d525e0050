# For `promtool test rules`.
rule_files: [../../deploy/prometheus/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: subfloor_jobs_running, values: 1x40}
      - {series: subfloor_workers, values: 2x9 0x30}
      - {series: subfloor_jobs_failed_total, values: 0x9 1x30}
    alert_rule_test:
      - {eval_time: 15m, alertname: SubfloorNoWorkers}
      - eval_time: 21m
        alertname: SubfloorNoWorkers
        exp_alerts: [exp_annotations: {summary: Jobs are waiting and there is no worker.}]
      - eval_time: 12m
        alertname: SubfloorJobFailed
        exp_alerts: [exp_annotations: {summary: A job failed. `subfloor jobs show` has the reason.}]
      - {eval_time: 30m, alertname: SubfloorJobFailed}
