apiVersion: redshank.dev/v1
kind: RedisClusterBackup
metadata: {name: before-upgrade, namespace: shop}
spec:
  cluster: store
  storage:
    volume: {claimName: backups, path: shop/store}
