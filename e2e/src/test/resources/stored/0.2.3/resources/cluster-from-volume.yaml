apiVersion: redshank.dev/v1
kind: RedisCluster
metadata: {name: copy, namespace: shop}
spec:
  shards: 3
  replicasPerShard: 1
  bootstrap:
    backup:
      storage:
        volume: {claimName: backups, path: shop/store}
