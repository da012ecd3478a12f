# Each alert has an entry in docs/runbook.md and cases in deploy/prometheus/alerts.test.yml.
# `cluster`, `namespace` and `job` keep installations of one application id apart. Any may be absent.
groups:
  - name: quote-streams
    rules:
      - alert: QuoteStreamsDown
        expr: |
          group by (cluster, namespace, job, app_id) (last_over_time(quote_streams_build_info[6h]))
          unless group by (cluster, namespace, job, app_id) (quote_streams_build_info)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No process of {{ $labels.app_id }} answers."
          runbook: docs/runbook.md#quotestreamsdown

      - alert: QuoteStreamsCrashLooping
        # Such a process answers a scrape now and then, which keeps QuoteStreamsDown from firing.
        expr: |
          group by (cluster, namespace, job, app_id, instance) (
            last_over_time(quote_streams_build_info[30m])
          )
          and on (cluster, namespace, job, instance) (
            changes(process_start_time_seconds[30m]) >= 3
            and time() - last_over_time(process_start_time_seconds[30m]) < 15 * 60
          )
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} of {{ $labels.app_id }} keeps restarting."
          runbook: docs/runbook.md#quotestreamscrashlooping

      - alert: QuoteStreamsNoSequencer
        expr: max by (cluster, namespace, job, app_id) (quote_streams_sequencer_active) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.app_id }} has no sequencer, so it publishes nothing."
          runbook: docs/runbook.md#quotestreamsnosequencer

      - alert: QuoteStreamsStalled
        # A worker commits every few seconds, even with no input.
        expr: |
          sum by (cluster, namespace, job, app_id) (
            increase(quote_streams_commit_duration_seconds_count{stage="worker"}[2m])
          ) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No worker of {{ $labels.app_id }} is committing."
          runbook: docs/runbook.md#quotestreamsstalled

      - alert: QuoteStreamsLagging
        expr: max by (cluster, namespace, job, app_id, stage) (quote_streams_lag_seconds) > 30
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "The {{ $labels.stage }} of {{ $labels.app_id }} is {{ $value | humanizeDuration }} behind."
          runbook: docs/runbook.md#quotestreamslagging

      - alert: QuoteStreamsRestoreStuck
        expr: |
          quote_streams_partitions{state="restoring"} > 0
          and ignoring (state) increase(quote_streams_restored_records_total[2m]) == 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: "A restore on {{ $labels.instance }} is not advancing."
          runbook: docs/runbook.md#quotestreamsrestorestuck

      - alert: QuoteStreamsAborting
        expr: sum by (cluster, namespace, job, app_id) (increase(quote_streams_aborts_total[10m])) > 10
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.app_id }} keeps aborting transactions."
          runbook: docs/runbook.md#quotestreamsaborting

      - alert: QuoteStreamsRebalancing
        expr: |
          max by (cluster, namespace, job, app_id) (
            increase(quote_streams_rebalances_total{kind!="assigned"}[10m])
          ) > 5
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The partitions of {{ $labels.app_id }} keep moving."
          runbook: docs/runbook.md#quotestreamsrebalancing

      - alert: QuoteStreamsEvicting
        expr: sum by (cluster, namespace, job, app_id) (increase(quote_streams_evictions_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.app_id }} reached a state limit and is closing dialogs early."
          runbook: docs/runbook.md#quotestreamsevicting

      - alert: QuoteStreamsDeadLetters
        expr: sum by (cluster, namespace, job, app_id, reason) (increase(quote_streams_dead_letters_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.app_id }} has dead letters of reason {{ $labels.reason }}."
          runbook: docs/runbook.md#quotestreamsdeadletters

      - alert: QuoteStreamsUnmatched
        expr: |
          sum by (cluster, namespace, job, app_id) (rate(quote_streams_unmatched_messages_total[10m]))
          / sum by (cluster, namespace, job, app_id) (rate(quote_streams_messages_total[10m])) > 0.05
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the messages of {{ $labels.app_id }} join nothing."
          runbook: docs/runbook.md#quotestreamsunmatched

      - alert: QuoteStreamsSessionOutOfStep
        expr: |
          max by (cluster, namespace, job, app_id, session) (
            quote_streams_session_delay_seconds > 3
            or abs(quote_streams_session_skew_seconds) > 3
            or abs(quote_streams_timestamp_error_seconds) > 3
          )
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.session }} of {{ $labels.app_id }} is late or skewed by {{ $value | humanizeDuration }}."
          runbook: docs/runbook.md#quotestreamssessionoutofstep

      - alert: QuoteStreamsFalseExpiries
        # A few are the price of learning a new delay, so one burst does not fire.
        expr: sum by (cluster, namespace, job, app_id) (increase(quote_streams_overruled_expiries_total[10m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Late hits keep overruling the expiries of {{ $labels.app_id }}."
          runbook: docs/runbook.md#quotestreamsfalseexpiries
