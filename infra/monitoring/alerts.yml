groups:
  - name: ridemarket
    rules:
      - alert: NoDispatcher
        expr: absent(up{job="ridemarket-dispatcher"} == 1)
        for: 1m
        labels: {severity: page}
        annotations:
          summary: No dispatcher is running, so riders get no answer. Its log says why it exited.

      - alert: NoLedger
        expr: absent(up{job="ridemarket-ledger"} == 1)
        for: 5m
        labels: {severity: page}
        annotations:
          summary: No ledger is running. Decisions wait in Kafka, and the books fall behind.

      - alert: NoOptimizer
        expr: absent(up{job="ridemarket-optimizer"} == 1)
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: No optimizer is running. Dispatch does not need it.

      - alert: NoConsole
        expr: absent(up{job="ridemarket-console"} == 1)
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: No console is running. Dispatch does not need it.

      - alert: ServiceKeepsRestarting
        expr: changes(process_start_time_seconds{job=~"ridemarket-.*"}[15m]) > 3
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.job }} has restarted {{ $value }} times in 15 minutes. Read its log."

      - alert: DispatcherLagging
        expr: max by (partition) (ridemarket_dispatcher_lag_records) > 1000
        for: 1m
        labels: {severity: page}
        annotations:
          summary: >-
            Partition {{ $labels.partition }} is {{ $value }} records behind. Add a dispatcher, or
            put more events in each record.

      - alert: DecisionsSlow
        expr: >-
          histogram_quantile(0.99,
            sum by (le) (rate(ridemarket_dispatcher_decision_latency_seconds_bucket[5m]))) > 0.5
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: >-
            One answer in a hundred takes over half a second. Look at the lag, and at the
            producers' clocks.

      - alert: CheckpointStale
        expr: ridemarket_dispatcher_checkpoint_age_seconds > 15
        for: 15s
        labels: {severity: warning}
        annotations:
          summary: Partition {{ $labels.partition }} cannot save its checkpoint. Check Kafka.

      - alert: CheckpointLarge
        expr: ridemarket_dispatcher_checkpoint_bytes > 20e6
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: >-
            Partition {{ $labels.partition }} pauses to save a large state. Close the markets that
            are over.

      - alert: MarketHalted
        expr: sum(increase(ridemarket_dispatcher_halts_total[1h])) > 0
        labels: {severity: page}
        annotations:
          summary: A fault in the engine or a policy halted a market. `ridemarket dead-letters` names it.

      - alert: EventsRefused
        expr: sum(increase(ridemarket_dispatcher_dead_letters_total[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Events are being refused. `ridemarket dead-letters` says why.

      - alert: ManyRejections
        expr: >-
          sum by (reason) (rate(ridemarket_dispatcher_rejections_total[15m]))
            > 0.25 * scalar(sum(rate(ridemarket_dispatcher_decisions_total[15m])))
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Over a quarter of all decisions reject a task as {{ $labels.reason }}.

      - alert: LedgerLagging
        expr: sum(ridemarket_ledger_lag_records) > 10000
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The ledger is {{ $value }} records behind. Check Postgres.

      - alert: LedgerHaltedMarket
        expr: ridemarket_ledger_halted_markets > 0
        labels: {severity: page}
        annotations:
          summary: The ledger has stopped recording a market. Its log says which, and why.

      - alert: OptimizerFailing
        expr: >-
          sum by (code) (
            increase(ridemarket_optimizer_calls_total{code=~"UNKNOWN|RESOURCE_EXHAUSTED"}[15m])) > 3
        labels: {severity: warning}
        annotations:
          summary: Calls to the optimizer end in {{ $labels.code }}. Read its log, or raise --max-jobs.
