# A new cluster from the newest backup that backup.yaml made.
apiVersion: redshank.dev/v1
kind: RedisCluster
metadata:
  name: restored
spec:
  shards: 2
  replicasPerShard: 0
  bootstrap:
    backup:
      storage:
        volume: {claimName: backups, path: demo}
