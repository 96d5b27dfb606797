apiVersion: v1
kind: ServiceAccount
{{ include "redshank.metadata" (list $ "" dict) }}
{{- range .Values.watchNamespaces | default (list "") }}
{{- include "redshank.grant" (list $ $.Release.Name . "redshank.rules") }}
{{- end }}
{{- if .Values.rbac.readNodes }}
{{- include "redshank.grant" (list $ (print .Release.Name "-nodes") "" "redshank.nodeRules") }}
{{- end }}
{{- if include "redshank.elects" . }}
{{- include "redshank.grant" (list $ (print .Release.Name "-election") .Release.Namespace "redshank.leaseRules") }}
{{- end }}
