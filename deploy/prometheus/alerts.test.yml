# promtool test rules deploy/prometheus/alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - name: losing one process is not an outage, and losing the last is
    interval: 1m
    input_series:
      - series: quote_streams_build_info{app_id="fx",instance="a"}
        values: 1x2 stale
      - series: quote_streams_build_info{app_id="fx",instance="b"}
        values: 1x10 stale
    alert_rule_test:
      - {eval_time: 9m, alertname: QuoteStreamsDown, exp_alerts: []}
      - eval_time: 14m
        alertname: QuoteStreamsDown
        exp_alerts:
          - exp_labels: {severity: critical, app_id: fx}
            exp_annotations:
              summary: No process of fx answers.
              runbook: docs/runbook.md#quotestreamsdown

  - name: one installation is down, though another has its application id
    interval: 1m
    input_series:
      - series: quote_streams_build_info{app_id="fx",job="live",instance="a"}
        values: 1x2 stale
      - series: quote_streams_build_info{app_id="fx",job="trial",instance="b"}
        values: 1x20
      - series: quote_streams_build_info{app_id="fx",job="live",cluster="spare",instance="c"}
        values: 1x20
    alert_rule_test:
      - eval_time: 9m
        alertname: QuoteStreamsDown
        exp_alerts:
          - exp_labels: {severity: critical, app_id: fx, job: live}
            exp_annotations:
              summary: No process of fx answers.
              runbook: docs/runbook.md#quotestreamsdown

  - name: a process that is seen briefly before each exit is in a crash loop, and one restart is not
    interval: 1m
    input_series:
      - series: quote_streams_build_info{app_id="fx",instance="a"}
        values: 1 stale 1 stale 1 stale 1 stale 1x30
      - series: process_start_time_seconds{instance="a"}
        values: 0 stale 115 stale 235 stale 355 stale 475x30
      - series: quote_streams_build_info{app_id="fx",instance="b"}
        values: 1x40
      - series: process_start_time_seconds{instance="b"}
        values: 0x3 200x36
      - series: process_start_time_seconds{instance="another-program"}
        values: 0+60x40
    alert_rule_test:
      - {eval_time: 7m, alertname: QuoteStreamsDown, exp_alerts: []}
      - {eval_time: 25m, alertname: QuoteStreamsCrashLooping, exp_alerts: []}
      - eval_time: 7m
        alertname: QuoteStreamsCrashLooping
        exp_alerts:
          - exp_labels: {severity: critical, app_id: fx, instance: a}
            exp_annotations:
              summary: a of fx keeps restarting.
              runbook: docs/runbook.md#quotestreamscrashlooping

  - name: a handover is not a missing sequencer
    interval: 1m
    input_series:
      - series: quote_streams_sequencer_active{app_id="fx",instance="a"}
        values: 1x2 0x20
      - series: quote_streams_sequencer_active{app_id="fx",instance="b"}
        values: 0x3 1x5 0x10
    alert_rule_test:
      - {eval_time: 3m, alertname: QuoteStreamsNoSequencer, exp_alerts: []}
      - {eval_time: 8m, alertname: QuoteStreamsNoSequencer, exp_alerts: []}
      - eval_time: 13m
        alertname: QuoteStreamsNoSequencer
        exp_alerts:
          - exp_labels: {severity: critical, app_id: fx}
            exp_annotations:
              summary: fx has no sequencer, so it publishes nothing.
              runbook: docs/runbook.md#quotestreamsnosequencer

  - name: a spare process may commit nothing, but not every process
    interval: 1m
    input_series:
      - series: quote_streams_commit_duration_seconds_count{app_id="fx",instance="a",stage="worker"}
        values: 0+12x8 96x10
      - series: quote_streams_commit_duration_seconds_count{app_id="fx",instance="b",stage="worker"}
        values: 0x20
    alert_rule_test:
      - {eval_time: 9m, alertname: QuoteStreamsStalled, exp_alerts: []}
      - eval_time: 13m
        alertname: QuoteStreamsStalled
        exp_alerts:
          - exp_labels: {severity: critical, app_id: fx}
            exp_annotations:
              summary: No worker of fx is committing.
              runbook: docs/runbook.md#quotestreamsstalled

  - name: a burst of lag passes, and lasting lag fires
    interval: 1m
    input_series:
      - series: quote_streams_lag_seconds{app_id="fx",instance="a",stage="worker",partition="0"}
        values: 0 90x2 0x5 120x10
    alert_rule_test:
      - {eval_time: 3m, alertname: QuoteStreamsLagging, exp_alerts: []}
      - eval_time: 16m
        alertname: QuoteStreamsLagging
        exp_alerts:
          - exp_labels: {severity: critical, app_id: fx, stage: worker}
            exp_annotations:
              summary: The worker of fx is 2m 0s behind.
              runbook: docs/runbook.md#quotestreamslagging

  - name: a long restore is fine while it advances
    interval: 1m
    input_series:
      - series: quote_streams_partitions{app_id="fx",instance="a",state="restoring"}
        values: 2x30
      - series: quote_streams_restored_records_total{app_id="fx",instance="a"}
        values: 0+1000x15 15000x15
    alert_rule_test:
      - {eval_time: 15m, alertname: QuoteStreamsRestoreStuck, exp_alerts: []}
      - eval_time: 22m
        alertname: QuoteStreamsRestoreStuck
        exp_alerts:
          - exp_labels: {severity: critical, app_id: fx, instance: a, state: restoring}
            exp_annotations:
              summary: A restore on a is not advancing.
              runbook: docs/runbook.md#quotestreamsrestorestuck

  - name: one burst of aborts passes, and steady aborts fire
    interval: 1m
    input_series:
      - series: quote_streams_aborts_total{app_id="fx",instance="a",stage="worker"}
        values: 0 20x19 20+3x30
    alert_rule_test:
      - {eval_time: 5m, alertname: QuoteStreamsAborting, exp_alerts: []}
      - {eval_time: 12m, alertname: QuoteStreamsAborting, exp_alerts: []}
      - eval_time: 40m
        alertname: QuoteStreamsAborting
        exp_alerts:
          - exp_labels: {severity: warning, app_id: fx}
            exp_annotations:
              summary: fx keeps aborting transactions.
              runbook: docs/runbook.md#quotestreamsaborting

  - name: a rolling update passes, and endless rebalancing fires
    interval: 1m
    input_series:
      - series: quote_streams_rebalances_total{app_id="fx",instance="a",stage="worker",kind="revoked"}
        values: 0+2x4 8x15 8+1x40
    alert_rule_test:
      - {eval_time: 10m, alertname: QuoteStreamsRebalancing, exp_alerts: []}
      - {eval_time: 20m, alertname: QuoteStreamsRebalancing, exp_alerts: []}
      - eval_time: 50m
        alertname: QuoteStreamsRebalancing
        exp_alerts:
          - exp_labels: {severity: warning, app_id: fx}
            exp_annotations:
              summary: The partitions of fx keep moving.
              runbook: docs/runbook.md#quotestreamsrebalancing

  - name: a single eviction fires, and clears
    interval: 1m
    input_series:
      - series: quote_streams_evictions_total{app_id="fx",instance="a"}
        values: 0x9 1x30
    alert_rule_test:
      - {eval_time: 9m, alertname: QuoteStreamsEvicting, exp_alerts: []}
      - {eval_time: 30m, alertname: QuoteStreamsEvicting, exp_alerts: []}
      - eval_time: 11m
        alertname: QuoteStreamsEvicting
        exp_alerts:
          - exp_labels: {severity: warning, app_id: fx}
            exp_annotations:
              summary: fx reached a state limit and is closing dialogs early.
              runbook: docs/runbook.md#quotestreamsevicting

  - name: a single dead letter fires, and clears
    interval: 1m
    input_series:
      - series: quote_streams_dead_letters_total{app_id="fx",instance="a",reason="NOT_FIX"}
        values: 0x9 1x30
      - series: quote_streams_dead_letters_total{app_id="fx",instance="a",reason="STRICT"}
        values: 0x40
    alert_rule_test:
      - {eval_time: 9m, alertname: QuoteStreamsDeadLetters, exp_alerts: []}
      - {eval_time: 30m, alertname: QuoteStreamsDeadLetters, exp_alerts: []}
      - eval_time: 11m
        alertname: QuoteStreamsDeadLetters
        exp_alerts:
          - exp_labels: {severity: warning, app_id: fx, reason: NOT_FIX}
            exp_annotations:
              summary: fx has dead letters of reason NOT_FIX.
              runbook: docs/runbook.md#quotestreamsdeadletters

  - name: one unmatched message in a hundred passes, and one in five fires
    interval: 1m
    input_series:
      - series: quote_streams_messages_total{app_id="fx",instance="a",msg_type="S"}
        values: 0+1000x70
      - series: quote_streams_unmatched_messages_total{app_id="fx",instance="a"}
        values: 0+10x29 300+200x40
    alert_rule_test:
      - {eval_time: 29m, alertname: QuoteStreamsUnmatched, exp_alerts: []}
      - eval_time: 60m
        alertname: QuoteStreamsUnmatched
        exp_alerts:
          - exp_labels: {severity: warning, app_id: fx}
            exp_annotations:
              summary: 20% of the messages of fx join nothing.
              runbook: docs/runbook.md#quotestreamsunmatched

  - name: a lasting delay or wrong clock fires and clears, and a small or passing one does not fire
    interval: 1m
    input_series:
      - series: quote_streams_session_delay_seconds{app_id="fx",instance="a",session="LATE>US"}
        values: 5x20 stale
      - series: quote_streams_session_skew_seconds{app_id="fx",instance="a",session="SLOW>US"}
        values: -8x20 stale
      - series: quote_streams_timestamp_error_seconds{app_id="fx",instance="b",session="HOST>US"}
        values: -10x20 stale
      - series: quote_streams_session_delay_seconds{app_id="fx",instance="a",session="SLIGHT>US"}
        values: 2x30
      - series: quote_streams_session_delay_seconds{app_id="fx",instance="a",session="ONCE>US"}
        values: _x9 60x8 stale
    alert_rule_test:
      - {eval_time: 14m, alertname: QuoteStreamsSessionOutOfStep, exp_alerts: []}
      - {eval_time: 26m, alertname: QuoteStreamsSessionOutOfStep, exp_alerts: []}
      - eval_time: 16m
        alertname: QuoteStreamsSessionOutOfStep
        exp_alerts:
          - exp_labels: {severity: warning, app_id: fx, session: LATE>US}
            exp_annotations:
              summary: LATE>US of fx is late or skewed by 5s.
              runbook: docs/runbook.md#quotestreamssessionoutofstep
          - exp_labels: {severity: warning, app_id: fx, session: SLOW>US}
            exp_annotations:
              summary: SLOW>US of fx is late or skewed by 8s.
              runbook: docs/runbook.md#quotestreamssessionoutofstep
          - exp_labels: {severity: warning, app_id: fx, session: HOST>US}
            exp_annotations:
              summary: HOST>US of fx is late or skewed by 10s.
              runbook: docs/runbook.md#quotestreamssessionoutofstep

  - name: one burst of overruled expiries passes, and a steady trickle fires
    interval: 1m
    input_series:
      - series: quote_streams_overruled_expiries_total{app_id="fx",instance="a"}
        values: 0x4 30x34 31+1x30
    alert_rule_test:
      - {eval_time: 21m, alertname: QuoteStreamsFalseExpiries, exp_alerts: []}
      - eval_time: 60m
        alertname: QuoteStreamsFalseExpiries
        exp_alerts:
          - exp_labels: {severity: warning, app_id: fx}
            exp_annotations:
              summary: Late hits keep overruling the expiries of fx.
              runbook: docs/runbook.md#quotestreamsfalseexpiries
