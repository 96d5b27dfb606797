# A store for three zones. It needs Secrets store-tls and store-app: see docs/operator-security.md.
apiVersion: redshank.dev/v1
kind: RedisCluster
metadata:
  name: store
spec:
  shards: 3
  replicasPerShard: 1
  resources:
    requests: {cpu: "1", memory: 4Gi}
    limits: {memory: 4Gi}
  storage:
    size: 16Gi
    retention: {whenDeleted: Retain}
  config:
    appendonly: "yes"
  placement:
    spread: Zones
  tls:
    secretName: store-tls
  auth:
    users:
      - name: app
        secretName: store-app
        rules: "~* &* +@all -@dangerous"
  network:
    policy: {}
