# docs/runbook.md says what to do about each.
groups:
  - name: recourse
    rules:
      - alert: RecourseDown
        expr: up{job="recourse"} == 0
        for: 2m
        labels: {severity: page}
        annotations: {summary: "A server does not answer."}

      - alert: RecourseNotReady
        expr: recourse_ready == 0
        for: 15m
        labels: {severity: ticket}
        annotations: {summary: "A server is still reading its store or solving its pins."}

      - alert: RecourseStoreDown
        expr: recourse_store_up == 0
        for: 2m
        labels: {severity: page}
        annotations: {summary: "A server routes on old data, and refuses writes."}

      - alert: RecourseDamagedNetwork
        expr: recourse_damaged_networks > 0
        for: 1m
        labels: {severity: page}
        annotations: {summary: "A stored network cannot be read."}

      - alert: RecourseFailingCalls
        expr: >-
          sum by (instance) (rate(recourse_requests_total{code=~"UNAVAILABLE|RESOURCE_EXHAUSTED|INTERNAL|DATA_LOSS"}[5m]))
          / sum by (instance) (rate(recourse_requests_total[5m])) > 0.01
        for: 5m
        labels: {severity: page}
        annotations: {summary: "Over 1% of calls are shed or fail."}

      - alert: RecourseSlowDecisions
        expr: >-
          histogram_quantile(0.99, sum by (instance, le)
          (rate(recourse_request_seconds_bucket{method=~"NextHop|StreamNextHop"}[5m]))) > 0.3
        for: 10m
        labels: {severity: ticket}
        annotations: {summary: "One decision in a hundred takes over 0.3 s."}

      - alert: RecourseCacheTooSmall
        expr: >-
          rate(recourse_cache_evictions_total[15m])
          > 0.1 * (rate(recourse_cache_hits_total[15m]) + rate(recourse_cache_misses_total[15m]))
        for: 15m
        labels: {severity: ticket}
        annotations: {summary: "Tables are dropped before their trips end."}

      - alert: RecourseStaleTables
        expr: recourse_staleness_seconds > 300
        for: 5m
        labels: {severity: ticket}
        annotations: {summary: "Repairs do not keep up with updates."}

      - alert: RecourseOffModel
        expr: rate(recourse_off_model_decisions_total[1h]) / rate(recourse_decisions_total[1h]) > 0.2
        for: 1h
        labels: {severity: ticket}
        annotations: {summary: "Vehicles often see costs that the network rules out."}
