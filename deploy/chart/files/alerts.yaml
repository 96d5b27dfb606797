groups:
  - name: redshank
    rules:
      - alert: RedshankClusterUnavailable
        expr: |
          max by (namespace, redis_cluster) (redshank_operator_cluster_condition{condition="Available"}) == 0
          and on (namespace, redis_cluster) redshank_operator_cluster_shards > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Some slots of {{ $labels.namespace }}/{{ $labels.redis_cluster }} are not served"
          runbook_url: docs/runbook.md#redshankclusterunavailable
      - alert: RedshankSlotsDown
        expr: min by (namespace, redis_cluster) (redshank_cluster_slots_failed) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The nodes of {{ $labels.namespace }}/{{ $labels.redis_cluster }} agree that a primary is down, and none has replaced it"
          runbook_url: docs/runbook.md#redshankslotsdown
      - alert: RedshankClusterDegraded
        expr: max by (namespace, redis_cluster) (redshank_operator_cluster_condition{condition="Degraded"}) == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.redis_cluster }} lacks a node, or part of its spec was refused"
          runbook_url: docs/runbook.md#redshankclusterdegraded
      - alert: RedshankClusterStuck
        expr: |
          max by (namespace, redis_cluster) (redshank_operator_cluster_condition{condition="Ready"}) == 0
          unless on (namespace, redis_cluster) (redshank_operator_cluster_paused == 1 or changes(redshank_operator_cluster_slots_moved[15m]) > 0)
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.redis_cluster }} has not matched its spec for an hour"
          runbook_url: docs/runbook.md#redshankclusterstuck
      - alert: RedshankNodeDown
        expr: up{job="redshank-node"} == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.pod }} cannot be scraped"
          runbook_url: docs/runbook.md#redshanknodedown
      - alert: RedshankReplicationBroken
        expr: redshank_replication_link_up == 0 and redshank_replication_syncing == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.pod }} does not follow its primary"
          runbook_url: docs/runbook.md#redshankreplicationbroken
      - alert: RedshankReplicaAhead
        expr: redshank_replication_sync_refusal{reason="source_behind"} == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.pod }} may hold writes that its primary has lost, and refuses to sync"
          runbook_url: docs/runbook.md#redshankreplicaahead
      - alert: RedshankReplicaCannotApply
        expr: max_over_time(redshank_replication_sync_refusal{reason="apply_failed"}[10m]) == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.pod }} could not apply {{ $labels.command }} from its primary"
          runbook_url: docs/runbook.md#redshankreplicacannotapply
      - alert: RedshankReplicaLagging
        expr: redshank_replica_lag_bytes > 128 * 1024 * 1024 or redshank_replica_last_ack_age_seconds > 30
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A replica of {{ $labels.namespace }}/{{ $labels.pod }} is far behind"
          runbook_url: docs/runbook.md#redshankreplicalagging
      - alert: RedshankFullSyncsRepeat
        expr: increase(redshank_replication_full_syncs_total[30m]) > 3 + 2 * redshank_replicas_connected
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Replicas of {{ $labels.namespace }}/{{ $labels.pod }} keep starting over"
          runbook_url: docs/runbook.md#redshankfullsyncsrepeat
      - alert: RedshankMemoryNearlyFull
        expr: |
          redshank_memory_used_bytes / (redshank_memory_max_bytes > 0) > 0.9
          and redshank_eviction_enabled == 0 and redshank_primary == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.pod }} is above 90% of maxmemory, and may not evict"
          runbook_url: docs/runbook.md#redshankmemorynearlyfull
      - alert: RedshankWritesRefused
        expr: sum by (namespace, redis_cluster, pod, code) (rate(redshank_errors_total{code=~"OOM|MISCONF|NOREPLICAS"}[2m])) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.pod }} refuses writes with {{ $labels.code }}"
          runbook_url: docs/runbook.md#redshankwritesrefused
      - alert: RedshankPersistenceFailing
        expr: redshank_rdb_last_save_ok == 0 or redshank_aof_last_write_ok == 0 or redshank_aof_last_rewrite_ok == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.pod }} cannot write to its volume"
          runbook_url: docs/runbook.md#redshankpersistencefailing
      - alert: RedshankTooManyClients
        expr: redshank_clients_connected / redshank_clients_max > 0.9
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.pod }} is above 90% of maxclients"
          runbook_url: docs/runbook.md#redshanktoomanyclients
      - alert: RedshankCertificateExpiring
        expr: min by (namespace, redis_cluster) (redshank_tls_certificate_expiry_timestamp_seconds) - time() < 7 * 86400
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The certificate of {{ $labels.namespace }}/{{ $labels.redis_cluster }} expires within a week"
          runbook_url: docs/runbook.md#redshankcertificateexpiring
      - alert: RedshankBackupFailed
        expr: max by (namespace, redis_cluster, backup) (max_over_time(redshank_operator_backup_failed[15m])) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A run of the backup schedule {{ $labels.namespace }}/{{ $labels.backup }} has failed"
          runbook_url: docs/runbook.md#redshankbackupfailed
      - alert: RedshankBackupOld
        expr: time() - max by (namespace, redis_cluster, backup) (redshank_operator_backup_last_success_timestamp_seconds) > 26 * 3600
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "The schedule {{ $labels.namespace }}/{{ $labels.backup }} has made no backup for too long"
          runbook_url: docs/runbook.md#redshankbackupold
      - alert: RedshankOperatorDown
        expr: absent(redshank_operator_leader == 1)
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "No Redshank operator is at work"
          runbook_url: docs/runbook.md#redshankoperatordown
      - alert: RedshankOperatorFailing
        expr: sum by (namespace, pod) (rate(redshank_operator_reconcile_errors_total[5m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Passes of the operator {{ $labels.namespace }}/{{ $labels.pod }} keep failing"
          runbook_url: docs/runbook.md#redshankoperatorfailing
