{{- /* Kubernetes adds these to its roles view, edit and admin. */}}
{{- if .Values.crd.install }}
{{- range $role, $verbs := dict "view" "get, list, watch" "edit" "create, update, patch, delete, deletecollection" }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: redshank-{{ $role }}
  labels:
    rbac.authorization.k8s.io/aggregate-to-{{ $role }}: "true"
rules:
  - apiGroups: [redshank.dev]
    resources: [redisclusters, redisclusters/scale, redisclusterbackups]
    verbs: [{{ $verbs }}]
{{- end }}
{{- end }}
