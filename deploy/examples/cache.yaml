# A cache: bounded memory, old keys evicted, nothing kept on a volume.
apiVersion: redshank.dev/v1
kind: RedisCluster
metadata:
  name: cache
spec:
  shards: 3
  replicasPerShard: 1
  resources:
    requests: {cpu: 250m, memory: 1Gi}
    limits: {memory: 1Gi}
  storage:
    ephemeral: true
  config:
    maxmemory-policy: allkeys-lru
    save: ""
