# Whole references, by tag or by digest. `make push` writes a values file that names the images it pushed.
image: localhost/redshank-operator:0.2.4
# For clusters that name none in spec.image. Changing it rolls their pods.
nodeImage: localhost/redshank-node:0.2.4
imagePullPolicy: IfNotPresent
# For the operator's own image, as [{name: ...}].
imagePullSecrets: []

# The namespaces whose clusters the operator runs, with a Role in each. None means all, with a ClusterRole.
watchNamespaces: []

# More than one turns on leader election.
replicas: 1
# Elect a leader even with one replica. The leader then writes its Lease every two seconds.
leaderElection: false

crd:
  # The CRDs, the roles for their users, and the policy behind spec.deletionProtection. Turn this off for every release but one.
  # `helm uninstall` keeps the CRDs, and so the clusters.
  install: true

rbac:
  # Lets the operator get Nodes, for their zones, cordons and addresses. It needs a ClusterRole.
  readNodes: true

resources:
  requests:
    cpu: 100m
    memory: 256Mi
  limits:
    memory: 512Mi
podLabels: {}
podAnnotations: {}
nodeSelector: {}
tolerations: []
# Replaces the default, which asks for replicas to be on different hosts.
affinity: {}
priorityClassName: ""

monitoring:
  # These two need the Prometheus Operator's CRDs.
  podMonitors: false
  alerts: false
  # Labels for both, by which your Prometheus selects them.
  labels: {}
  # Where your team can read docs/runbook.md. Each alert links to its entry there.
  runbookUrl: docs/runbook.md
  # How old a schedule's last complete backup may be before an alert.
  backupMaxAgeHours: 26
  # A ConfigMap for Grafana's dashboard sidecar.
  dashboard: false
  dashboardLabels:
    grafana_dashboard: "1"
