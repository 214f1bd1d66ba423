# Prometheus alert rules for Vane. Name this file under rule_files, and scrape
# each server's --metrics-listen in a job called vane.
groups:
  - name: vane
    rules:
      - alert: VaneDown
        expr: up{job="vane"} == 0 or absent(up{job="vane"})
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Prometheus cannot reach Vane {{ $labels.instance }}
          description: Check that the server runs with --metrics-listen, and read its log.

      - alert: VaneNotServing
        expr: vane_healthy == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} says NOT_SERVING"
          description: It is still loading, or cannot use its disk or journal. Its log says which.

      - alert: VaneJournalCutOff
        expr: vane_journal_cut_off == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has lost touch with its journal"
          description: Its graph may be out of date. Check NATS and the network.

      - alert: VaneReplicaBehind
        expr: vane_journal_lag > 1000
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is over 1,000 journal messages behind"
          description: Reads of a recent revision wait for it. Check its CPU and its link to NATS.

      - alert: VaneMemoryNearLimit
        expr: vane_memory_bytes / (vane_max_memory_bytes > 0) > 0.9
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} uses over 90% of --max-memory"
          description: At the limit, inserts are refused. Raise it, delete edges or add shards.

      - alert: VaneRequestsFailing
        expr: >-
          sum without (rpc, code)
            (rate(vane_rpc_errors_total{code=~"UNAVAILABLE|RESOURCE_EXHAUSTED|INTERNAL"}[5m]))
          / sum without (rpc) (rate(vane_rpc_requests_total[5m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} fails over 5% of its requests"
          description: It has reached a limit, or its disk is full or failing. See the errors by code.

      - alert: VaneSlowQueries
        expr: >-
          histogram_quantile(0.99, sum without (rpc)
            (rate(vane_rpc_seconds_bucket{rpc=~"Adjacent|BatchAdjacent|StreamAdjacent"}[5m]))) > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} takes over 100 ms for 1% of adjacency requests"
          description: Its one core may be full, or reads may be waiting for a revision.

      - alert: VaneSlowJournal
        expr: rate(vane_journal_sync_seconds_total[5m]) / rate(vane_journal_syncs_total[5m]) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: A sync on {{ $labels.instance }} takes over 250 ms on average
          description: Every write waits for one. Check the disk, or NATS.
