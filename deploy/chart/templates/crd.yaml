{{- /* A template, because Helm never upgrades what is in crds/. Deleting the CRD would delete every cluster, so it is kept. */}}
{{- if .Values.crd.install }}
{{ .Files.Get "files/crd.yaml" | replace "\nmetadata:\n" "\nmetadata:\n  annotations:\n    helm.sh/resource-policy: keep\n" | trim }}
{{- end }}
