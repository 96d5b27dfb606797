apiVersion: redshank.dev/v1
kind: RedisCluster
metadata: {name: cache, namespace: shop}
spec:
  shards: 1
  replicasPerShard: 0
  crossSlot: true
  storage: {ephemeral: true, size: 1Gi}
  external: {type: NodePort}
  bootstrap:
    backup:
      name: nightly
      storage:
        s3: {url: "s3://backups/store", secretName: s3-keys, endpoint: "https://s3.example.com", region: north}
status:
  phase: Creating
  formed: true
  shardCount: 1
  readyNodes: 1
  bootstrap: {phase: Copying, message: Restoring, backup: nightly, keys: 10, bytes: 100, totalBytes: 400}
