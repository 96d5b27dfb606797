{{/* A Deployment's selector cannot change, so this stays what 0.1.0 used, and a namespace holds one release. */}}
{{- define "redshank.selector" -}}
app.kubernetes.io/name: redshank-operator
{{- end }}

{{- define "redshank.elects" -}}
{{ if or .Values.leaderElection (gt (int .Values.replicas) 1) }}true{{ end }}
{{- end }}

{{/* A role and its binding, from (list $ name namespace rules). Without a namespace they are cluster-wide. */}}
{{- define "redshank.grant" -}}
{{- $root := index . 0 }}
{{- $namespace := index . 2 }}
{{- $kind := empty $namespace | ternary "ClusterRole" "Role" }}
{{- $name := index . 1 }}
{{- $metadata := empty $namespace | ternary (dict "name" $name) (dict "name" $name "namespace" $namespace) }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata:
  {{- toYaml $metadata | nindent 2 }}
rules:
  {{- include (index . 3) $root | nindent 2 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
metadata:
  {{- toYaml $metadata | nindent 2 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: {{ $kind }}
  name: {{ $name | quote }}
subjects:
  - kind: ServiceAccount
    name: {{ $root.Release.Name | quote }}
    namespace: {{ $root.Release.Namespace | quote }}
{{- end }}

{{/* From (list $ suffix labels). */}}
{{- define "redshank.metadata" -}}
{{- $root := index . 0 -}}
metadata:
  name: {{ print $root.Release.Name (index . 1) | quote }}
  namespace: {{ $root.Release.Namespace | quote }}
  labels:
    {{- merge (include "redshank.selector" $root | fromYaml) (index . 2) | toYaml | nindent 4 }}
{{- end }}
