# Each alert fires on its fault, and stays silent on something close to it. Run by `promtool test rules`.
rule_files: [../../../../deploy/chart/files/alerts.yaml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - {series: 'redshank_operator_cluster_condition{namespace="team",redis_cluster="demo",condition="Available"}', values: 0x90}
      - {series: 'redshank_operator_cluster_shards{namespace="team",redis_cluster="demo"}', values: 3x90}
    alert_rule_test:
      - {alertname: RedshankClusterUnavailable, eval_time: 1m}
      - alertname: RedshankClusterUnavailable
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, severity: critical}
            exp_annotations: {summary: "Some slots of team/demo are not served", runbook_url: "docs/runbook.md#redshankclusterunavailable"}
  - interval: 1m
    input_series:
      - {series: 'redshank_operator_cluster_condition{namespace="team",redis_cluster="demo",condition="Available"}', values: 0x90}
      - {series: 'redshank_operator_cluster_shards{namespace="team",redis_cluster="demo"}', values: 0x90}
    alert_rule_test: [{alertname: RedshankClusterUnavailable, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_cluster_slots_failed{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 5461x90}
    alert_rule_test:
      - {alertname: RedshankSlotsDown, eval_time: 1m}
      - alertname: RedshankSlotsDown
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, severity: critical}
            exp_annotations: {summary: "The nodes of team/demo agree that a primary is down, and none has replaced it", runbook_url: "docs/runbook.md#redshankslotsdown"}
  - interval: 1m
    input_series:
      - {series: 'redshank_cluster_slots_failed{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 5461x90}
      - {series: 'redshank_cluster_slots_failed{namespace="team",redis_cluster="demo",pod="demo-1-0"}', values: 0x90}
    alert_rule_test: [{alertname: RedshankSlotsDown, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_operator_cluster_condition{namespace="team",redis_cluster="demo",condition="Degraded"}', values: 1x90}
    alert_rule_test:
      - {alertname: RedshankClusterDegraded, eval_time: 1m}
      - alertname: RedshankClusterDegraded
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, severity: warning}
            exp_annotations: {summary: "team/demo lacks a node, or part of its spec was refused", runbook_url: "docs/runbook.md#redshankclusterdegraded"}
  - interval: 1m
    input_series:
      - {series: 'redshank_operator_cluster_condition{namespace="team",redis_cluster="demo",condition="Degraded"}', values: 1x10 0x80}
    alert_rule_test: [{alertname: RedshankClusterDegraded, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_operator_cluster_condition{namespace="team",redis_cluster="demo",condition="Ready"}', values: 0x90}
      - {series: 'redshank_operator_cluster_slots_moved{namespace="team",redis_cluster="demo"}', values: 7x90}
    alert_rule_test:
      - {alertname: RedshankClusterStuck, eval_time: 1m}
      - alertname: RedshankClusterStuck
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, severity: warning}
            exp_annotations: {summary: "team/demo has not matched its spec for an hour", runbook_url: "docs/runbook.md#redshankclusterstuck"}
  - interval: 1m
    input_series:
      - {series: 'redshank_operator_cluster_condition{namespace="team",redis_cluster="demo",condition="Ready"}', values: 0x90}
      - {series: 'redshank_operator_cluster_slots_moved{namespace="team",redis_cluster="demo"}', values: 0+10x90}
    alert_rule_test: [{alertname: RedshankClusterStuck, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'up{namespace="team",redis_cluster="demo",pod="demo-0-0",job="redshank-node"}', values: 0x90}
    alert_rule_test:
      - {alertname: RedshankNodeDown, eval_time: 1m}
      - alertname: RedshankNodeDown
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, pod: demo-0-0, job: redshank-node, severity: warning}
            exp_annotations: {summary: "team/demo-0-0 cannot be scraped", runbook_url: "docs/runbook.md#redshanknodedown"}
  - interval: 1m
    input_series:
      - {series: 'up{namespace="team",redis_cluster="demo",pod="demo-0-0",job="redshank-node"}', values: 1x90}
    alert_rule_test: [{alertname: RedshankNodeDown, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_replication_link_up{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 0x90}
      - {series: 'redshank_replication_syncing{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 0x90}
    alert_rule_test:
      - {alertname: RedshankReplicationBroken, eval_time: 1m}
      - alertname: RedshankReplicationBroken
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, pod: demo-0-0, severity: warning}
            exp_annotations: {summary: "team/demo-0-0 does not follow its primary", runbook_url: "docs/runbook.md#redshankreplicationbroken"}
  - interval: 1m
    input_series:
      - {series: 'redshank_replication_link_up{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 0x90}
      - {series: 'redshank_replication_syncing{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 1x90}
    alert_rule_test: [{alertname: RedshankReplicationBroken, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_replication_sync_refusal{namespace="team",redis_cluster="demo",pod="demo-0-0",reason="source_behind"}', values: 0 1 0x8 1x80}
      - {series: 'redshank_replication_sync_refusal{namespace="team",redis_cluster="demo",pod="demo-0-0",reason="apply_failed"}', values: 0x90}
    alert_rule_test:
      - {alertname: RedshankReplicaAhead, eval_time: 1m}
      - {alertname: RedshankReplicaAhead, eval_time: 4m}
      - {alertname: RedshankReplicaCannotApply, eval_time: 80m}
      - alertname: RedshankReplicaAhead
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, pod: demo-0-0, reason: source_behind, severity: critical}
            exp_annotations: {summary: "team/demo-0-0 may hold writes that its primary has lost, and refuses to sync", runbook_url: "docs/runbook.md#redshankreplicaahead"}
  - interval: 1m
    input_series:
      - {series: 'redshank_replication_sync_refusal{namespace="team",redis_cluster="demo",pod="demo-0-0",reason="source_behind"}', values: 0x90}
      - {series: 'redshank_replication_sync_refusal{namespace="team",redis_cluster="demo",pod="demo-0-0",reason="apply_failed",command="msetex"}', values: 1 stale}
    alert_rule_test:
      - {alertname: RedshankReplicaAhead, eval_time: 80m}
      - {alertname: RedshankReplicaCannotApply, eval_time: 80m}
      - alertname: RedshankReplicaCannotApply
        eval_time: 5m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, pod: demo-0-0, reason: apply_failed, command: msetex, severity: warning}
            exp_annotations: {summary: "team/demo-0-0 could not apply msetex from its primary", runbook_url: "docs/runbook.md#redshankreplicacannotapply"}

  - interval: 1m
    input_series:
      - {series: 'redshank_replica_lag_bytes{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 200000000x90}
    alert_rule_test:
      - {alertname: RedshankReplicaLagging, eval_time: 1m}
      - alertname: RedshankReplicaLagging
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, pod: demo-0-0, severity: warning}
            exp_annotations: {summary: "A replica of team/demo-0-0 is far behind", runbook_url: "docs/runbook.md#redshankreplicalagging"}
  - interval: 1m
    input_series:
      - {series: 'redshank_replica_lag_bytes{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 1000000x90}
      - {series: 'redshank_replica_last_ack_age_seconds{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 1x90}
    alert_rule_test: [{alertname: RedshankReplicaLagging, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_replication_full_syncs_total{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 0+1x90}
      - {series: 'redshank_replicas_connected{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 1x90}
    alert_rule_test:
      - {alertname: RedshankFullSyncsRepeat, eval_time: 1m}
      - alertname: RedshankFullSyncsRepeat
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, pod: demo-0-0, severity: warning}
            exp_annotations: {summary: "Replicas of team/demo-0-0 keep starting over", runbook_url: "docs/runbook.md#redshankfullsyncsrepeat"}
  - interval: 1m
    input_series:
      - {series: 'redshank_replication_full_syncs_total{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 0x60 3x30}
      - {series: 'redshank_replicas_connected{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 3x90}
    alert_rule_test: [{alertname: RedshankFullSyncsRepeat, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_memory_used_bytes{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 95x90}
      - {series: 'redshank_memory_max_bytes{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 100x90}
      - {series: 'redshank_eviction_enabled{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 0x90}
      - {series: 'redshank_primary{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 1x90}
    alert_rule_test:
      - {alertname: RedshankMemoryNearlyFull, eval_time: 1m}
      - alertname: RedshankMemoryNearlyFull
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, pod: demo-0-0, severity: warning}
            exp_annotations: {summary: "team/demo-0-0 is above 90% of maxmemory, and may not evict", runbook_url: "docs/runbook.md#redshankmemorynearlyfull"}
  - interval: 1m
    input_series:
      - {series: 'redshank_memory_used_bytes{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 95x90}
      - {series: 'redshank_memory_max_bytes{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 0x90}
      - {series: 'redshank_eviction_enabled{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 0x90}
      - {series: 'redshank_primary{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 1x90}
    alert_rule_test: [{alertname: RedshankMemoryNearlyFull, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_errors_total{namespace="team",redis_cluster="demo",pod="demo-0-0",code="OOM"}', values: 0+5x90}
    alert_rule_test:
      - {alertname: RedshankWritesRefused, eval_time: 1m}
      - alertname: RedshankWritesRefused
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, pod: demo-0-0, code: OOM, severity: critical}
            exp_annotations: {summary: "team/demo-0-0 refuses writes with OOM", runbook_url: "docs/runbook.md#redshankwritesrefused"}
  - interval: 1m
    input_series:
      - {series: 'redshank_errors_total{namespace="team",redis_cluster="demo",pod="demo-0-0",code="MOVED"}', values: 0+5x90}
    alert_rule_test: [{alertname: RedshankWritesRefused, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_rdb_last_save_ok{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 1x90}
      - {series: 'redshank_aof_last_write_ok{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 0x90}
    alert_rule_test:
      - {alertname: RedshankPersistenceFailing, eval_time: 1m}
      - alertname: RedshankPersistenceFailing
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, pod: demo-0-0, severity: critical}
            exp_annotations: {summary: "team/demo-0-0 cannot write to its volume", runbook_url: "docs/runbook.md#redshankpersistencefailing"}
  - interval: 1m
    input_series:
      - {series: 'redshank_rdb_last_save_ok{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 1x90}
      - {series: 'redshank_aof_last_write_ok{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 1x90}
    alert_rule_test: [{alertname: RedshankPersistenceFailing, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_clients_connected{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 95x90}
      - {series: 'redshank_clients_max{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 100x90}
    alert_rule_test:
      - {alertname: RedshankTooManyClients, eval_time: 1m}
      - alertname: RedshankTooManyClients
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, pod: demo-0-0, severity: warning}
            exp_annotations: {summary: "team/demo-0-0 is above 90% of maxclients", runbook_url: "docs/runbook.md#redshanktoomanyclients"}
  - interval: 1m
    input_series:
      - {series: 'redshank_clients_connected{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 85x90}
      - {series: 'redshank_clients_max{namespace="team",redis_cluster="demo",pod="demo-0-0"}', values: 100x90}
    alert_rule_test: [{alertname: RedshankTooManyClients, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_tls_certificate_expiry_timestamp_seconds{namespace="team",redis_cluster="demo"}', values: 86400x90}
    alert_rule_test:
      - {alertname: RedshankCertificateExpiring, eval_time: 1m}
      - alertname: RedshankCertificateExpiring
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, severity: warning}
            exp_annotations: {summary: "The certificate of team/demo expires within a week", runbook_url: "docs/runbook.md#redshankcertificateexpiring"}
  - interval: 1m
    input_series:
      - {series: 'redshank_tls_certificate_expiry_timestamp_seconds{namespace="team",redis_cluster="demo"}', values: 864000x90}
    alert_rule_test: [{alertname: RedshankCertificateExpiring, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_operator_leader{pod="a"}', values: 0x90}
    alert_rule_test:
      - {alertname: RedshankOperatorDown, eval_time: 1m}
      - alertname: RedshankOperatorDown
        eval_time: 80m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "No Redshank operator is at work", runbook_url: "docs/runbook.md#redshankoperatordown"}
  - interval: 1m
    input_series:
      - {series: 'redshank_operator_leader{pod="a"}', values: 0x90}
      - {series: 'redshank_operator_leader{pod="b"}', values: 1x90}
    alert_rule_test: [{alertname: RedshankOperatorDown, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_operator_reconcile_errors_total{namespace="team",pod="demo-0-0"}', values: 0+1x90}
    alert_rule_test:
      - {alertname: RedshankOperatorFailing, eval_time: 1m}
      - alertname: RedshankOperatorFailing
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, pod: demo-0-0, severity: warning}
            exp_annotations: {summary: "Passes of the operator team/demo-0-0 keep failing", runbook_url: "docs/runbook.md#redshankoperatorfailing"}
  - interval: 1m
    input_series:
      - {series: 'redshank_operator_reconcile_errors_total{namespace="team",pod="demo-0-0"}', values: 4x90}
    alert_rule_test: [{alertname: RedshankOperatorFailing, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_operator_backup_failed{namespace="team",redis_cluster="demo",backup="nightly"}', values: 1x90}
    alert_rule_test:
      - {alertname: RedshankBackupFailed, eval_time: 1m}
      - alertname: RedshankBackupFailed
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, backup: nightly, severity: warning}
            exp_annotations: {summary: "A run of the backup schedule team/nightly has failed", runbook_url: "docs/runbook.md#redshankbackupfailed"}
  - interval: 1m
    input_series:
      - {series: 'redshank_operator_backup_failed{namespace="team",redis_cluster="demo",backup="nightly"}', values: 0x90}
    alert_rule_test: [{alertname: RedshankBackupFailed, eval_time: 80m}]

  - interval: 1m
    input_series:
      - {series: 'redshank_operator_backup_last_success_timestamp_seconds{namespace="team",redis_cluster="demo",backup="nightly"}', values: -93000x90}
    alert_rule_test:
      - {alertname: RedshankBackupOld, eval_time: 1m}
      - alertname: RedshankBackupOld
        eval_time: 80m
        exp_alerts:
          - exp_labels: {namespace: team, redis_cluster: demo, backup: nightly, severity: critical}
            exp_annotations: {summary: "The schedule team/nightly has made no backup for too long", runbook_url: "docs/runbook.md#redshankbackupold"}
  - interval: 1m
    input_series:
      - {series: 'redshank_operator_backup_last_success_timestamp_seconds{namespace="team",redis_cluster="demo",backup="nightly"}', values: -80000x90}
    alert_rule_test: [{alertname: RedshankBackupOld, eval_time: 80m}]
