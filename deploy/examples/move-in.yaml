# A new cluster that follows a live source. The cluster in demo.yaml stands for yours.
apiVersion: redshank.dev/v1
kind: RedisCluster
metadata:
  name: moved
spec:
  shards: 2
  replicasPerShard: 0
  bootstrap:
    source:
      urls: ["redis://demo:6379"]
      secretName: demo-auth
