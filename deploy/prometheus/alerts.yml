groups:
  - name: subfloor
    rules:
      - alert: SubfloorDown
        expr: up{job="subfloor"} == 0
        for: 2m
        annotations: {summary: The coordinator does not answer.}
      - alert: SubfloorNoWorkers
        expr: subfloor_jobs_running > 0 and subfloor_workers == 0
        for: 10m
        annotations: {summary: Jobs are waiting and there is no worker.}
      - alert: SubfloorStalled
        expr: subfloor_leases > 0 and increase(subfloor_tasks_total[30m]) == 0
        for: 30m
        annotations: {summary: Workers hold tasks but finish none.}
      - alert: SubfloorLosingLeases
        expr: rate(subfloor_leases_lost_total[15m]) > 0.1 * rate(subfloor_tasks_total[15m])
        for: 15m
        annotations: {summary: Over a tenth of the tasks are lost with their workers.}
      - alert: SubfloorJobFailed
        expr: increase(subfloor_jobs_failed_total[10m]) > 0
        annotations: {summary: A job failed. `subfloor jobs show` has the reason.}
      - alert: SubfloorDiskLow
        expr: subfloor_store_free_bytes < 1e9
        for: 5m
        annotations: {summary: The store's disk has under a gigabyte left.}
