apiVersion: v2
name: redshank-operator
description: Runs Redis Clusters on Kubernetes
type: application
version: 0.2.4
appVersion: 0.2.4
kubeVersion: ">=1.29.0-0"
