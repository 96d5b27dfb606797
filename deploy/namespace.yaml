apiVersion: v1
kind: Namespace
metadata:
  name: redshank-system
  labels:
    pod-security.kubernetes.io/enforce: restricted
