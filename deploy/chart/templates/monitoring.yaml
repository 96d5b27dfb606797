{{- if .Values.monitoring.podMonitors }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
{{ include "redshank.metadata" (list $ "-nodes" .Values.monitoring.labels) }}
spec:
  namespaceSelector:
    {{- if .Values.watchNamespaces }}
    matchNames: {{ toJson .Values.watchNamespaces }}
    {{- else }}
    any: true
    {{- end }}
  selector:
    matchLabels:
      app.kubernetes.io/managed-by: redshank-operator
  podMetricsEndpoints:
    - port: metrics
      relabelings:
        - {targetLabel: job, replacement: redshank-node}
        - {targetLabel: redis_cluster, sourceLabels: [__meta_kubernetes_pod_label_redshank_dev_cluster]}
        - {targetLabel: shard, sourceLabels: [__meta_kubernetes_pod_label_redshank_dev_shard]}
        # A pod keeps its name, and not its address, when it restarts.
        - {targetLabel: instance, sourceLabels: [__meta_kubernetes_pod_name]}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
{{ include "redshank.metadata" (list $ "" .Values.monitoring.labels) }}
spec:
  selector:
    matchLabels:
      {{- include "redshank.selector" . | nindent 6 }}
  podMetricsEndpoints:
    - port: metrics
      # A cluster's metrics name its namespace, not the operator's.
      honorLabels: true
      relabelings:
        - {targetLabel: job, replacement: redshank-operator}
{{- end }}
{{- if .Values.monitoring.alerts }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
{{ include "redshank.metadata" (list $ "" .Values.monitoring.labels) }}
spec:
  {{- .Files.Get "files/alerts.yaml" | replace "docs/runbook.md" .Values.monitoring.runbookUrl | replace "26 * 3600" (printf "%d * 3600" (int .Values.monitoring.backupMaxAgeHours)) | fromYaml | toYaml | nindent 2 }}
{{- end }}
{{- if .Values.monitoring.dashboard }}
---
apiVersion: v1
kind: ConfigMap
{{ include "redshank.metadata" (list $ "-dashboard" .Values.monitoring.dashboardLabels) }}
data:
  redshank.json: {{ .Files.Get "files/dashboard.json" | toJson }}
{{- end }}
