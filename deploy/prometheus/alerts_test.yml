# For `promtool test rules`: one server is healthy, and all is wrong with the other.
rule_files: [alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="recourse",instance="good"}', values: 1x130}
      - {series: 'up{job="recourse",instance="bad"}', values: 0x130}
      - {series: 'recourse_ready{instance="good"}', values: 1x130}
      - {series: 'recourse_ready{instance="bad"}', values: 0x130}
      - {series: 'recourse_store_up{instance="good"}', values: 1x130}
      - {series: 'recourse_store_up{instance="bad"}', values: 0x130}
      - {series: 'recourse_damaged_networks{instance="good"}', values: 0x130}
      - {series: 'recourse_damaged_networks{instance="bad"}', values: 1x130}
      - {series: 'recourse_requests_total{code="OK",instance="good"}', values: 0+1000x130}
      - {series: 'recourse_requests_total{code="OK",instance="bad"}', values: 0+1000x130}
      - {series: 'recourse_requests_total{code="UNAVAILABLE",instance="good"}', values: 0+1x130}
      - {series: 'recourse_requests_total{code="UNAVAILABLE",instance="bad"}', values: 0+50x130}
      - {series: 'recourse_request_seconds_bucket{method="NextHop",le="0.3",instance="good"}', values: 0+1000x130}
      - {series: 'recourse_request_seconds_bucket{method="NextHop",le="0.3",instance="bad"}', values: 0+900x130}
      - {series: 'recourse_request_seconds_bucket{method="NextHop",le="1",instance="good"}', values: 0+1000x130}
      - {series: 'recourse_request_seconds_bucket{method="NextHop",le="1",instance="bad"}', values: 0+1000x130}
      - {series: 'recourse_request_seconds_bucket{method="NextHop",le="+Inf",instance="good"}', values: 0+1000x130}
      - {series: 'recourse_request_seconds_bucket{method="NextHop",le="+Inf",instance="bad"}', values: 0+1000x130}
      - {series: 'recourse_cache_hits_total{instance="good"}', values: 0+1000x130}
      - {series: 'recourse_cache_hits_total{instance="bad"}', values: 0+500x130}
      - {series: 'recourse_cache_misses_total{instance="good"}', values: 0+10x130}
      - {series: 'recourse_cache_misses_total{instance="bad"}', values: 0+500x130}
      - {series: 'recourse_cache_evictions_total{instance="good"}', values: 0+10x130}
      - {series: 'recourse_cache_evictions_total{instance="bad"}', values: 0+500x130}
      - {series: 'recourse_staleness_seconds{instance="good"}', values: 2x130}
      - {series: 'recourse_staleness_seconds{instance="bad"}', values: 900x130}
      - {series: 'recourse_decisions_total{instance="good"}', values: 0+1000x130}
      - {series: 'recourse_decisions_total{instance="bad"}', values: 0+1000x130}
      - {series: 'recourse_off_model_decisions_total{instance="good"}', values: 0+10x130}
      - {series: 'recourse_off_model_decisions_total{instance="bad"}', values: 0+500x130}
    promql_expr_test:
      - expr: count by (instance) (ALERTS{alertstate="firing"})
        eval_time: 2h
        exp_samples: [{labels: '{instance="bad"}', value: 9}]
