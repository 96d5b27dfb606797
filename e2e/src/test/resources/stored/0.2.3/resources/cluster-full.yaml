apiVersion: redshank.dev/v1
kind: RedisCluster
metadata:
  name: store
  namespace: shop
  generation: 4
  annotations: {redshank.dev/rotate-keys: "1"}
spec:
  shards: 2
  replicasPerShard: 2
  image: localhost/redshank-node:0.2.3
  paused: true
  durability: {syncReplicas: 1}
  resources:
    requests: {cpu: 500m, memory: 2Gi}
    limits: {cpu: "2", memory: 4Gi}
  storage:
    ephemeral: false
    size: 16Gi
    storageClassName: fast
    retention: {whenDeleted: Retain, whenScaled: Retain}
  config: {appendonly: "yes", appendfsync: always}
  placement: {spread: Zones, disruptionBudget: false, rebalancePrimaries: false, rebalanceDelaySeconds: 60}
  recovery: {policy: Takeover, replaceStrandedVolumeAfterSeconds: 900}
  tls: {secretName: store-tls, requireClientCertificate: true}
  auth:
    passwordOverlapSeconds: 120
    users:
      - {name: app, secretName: store-app, rules: "~* &* +@all -@dangerous"}
  network:
    clusterDomain: cluster.local
    ipFamily: IPv6
    policy:
      clients:
        - {cidr: 10.0.0.0/8}
        - {namespaceLabels: {team: shop}, podLabels: {app: web}}
      monitors:
        - {cidr: 192.168.0.0/16}
        - {namespaceLabels: {team: platform}, podLabels: {app: prometheus}}
  external:
    type: LoadBalancer
    domain: store.example.com
    annotations: {example.com/internal: "true"}
    sourceRanges: [192.0.2.0/24]
  podTemplate:
    metadata:
      labels: {team: shop}
      annotations: {example.com/owner: shop}
    spec:
      priorityClassName: high
      tolerations:
        - {key: dedicated, operator: Exists, effect: NoSchedule}
  bootstrap:
    source:
      urls: ["rediss://old.example.com:6379"]
      secretName: old-auth
      caSecretName: old-ca
      certificateSecretName: old-client
      tlsName: old.example.com
      cutover: true
status:
  observedGeneration: 4
  phase: Paused
  conditions:
    - {type: Ready, status: "False", reason: Paused, message: The operator is paused, observedGeneration: 4, lastTransitionTime: "2027-01-01T10:00:00Z"}
    - {type: Available, status: "True", reason: AllSlotsServed, message: Every slot is served, observedGeneration: 4, lastTransitionTime: "2027-01-01T09:00:00Z"}
  formed: true
  shardCount: 2
  readyNodes: 6
  selector: redshank.dev/cluster=store
  shards:
    - {index: 0, primary: store-0-1, replicas: [store-0-0, store-0-2], slots: 0-12287, slotCount: 12288, lastFailover: "2027-01-01T09:30:00Z"}
    - {index: 1, primary: store-1-0, replicas: [store-1-1, store-1-2], slots: 12288-16383, slotCount: 4096}
  migration: {slots: 12032-12287, toShard: 1}
  resharding: {movedSlots: 4096, totalSlots: 8192, progress: 50%}
  volumeSize: 16Gi
  certificateExpiry: "2028-01-01T00:00:00Z"
  bootstrap: {phase: Following, message: Following the source, keys: 1000, bytes: 5000000000, lagBytes: 512, lagSeconds: 1, problems: [A key of a module's type was left out]}
