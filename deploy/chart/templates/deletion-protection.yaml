{{- /* It comes and stays with the CRD. */}}
{{- if and .Values.crd.install (semverCompare ">=1.30.0-0" .Capabilities.KubeVersion.Version) }}
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: deletion-protection.redshank.dev
  annotations:
    helm.sh/resource-policy: keep
spec:
  failurePolicy: Fail
  matchConstraints:
    resourceRules:
      - apiGroups: [redshank.dev]
        apiVersions: [v1]
        operations: [DELETE]
        resources: [redisclusters]
  validations:
    - expression: "!has(oldObject.spec.deletionProtection) || !oldObject.spec.deletionProtection"
      message: "spec.deletionProtection is set: turn it off first"
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: deletion-protection.redshank.dev
  annotations:
    helm.sh/resource-policy: keep
spec:
  policyName: deletion-protection.redshank.dev
  validationActions: [Deny]
{{- end }}
