apiVersion: redshank.dev/v1
kind: RedisCluster
metadata:
  name: demo
  namespace: default
spec:
  shards: 3
  replicasPerShard: 1
