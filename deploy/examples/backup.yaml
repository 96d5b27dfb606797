# A volume, and one backup of the cluster in demo.yaml.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: backups
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 8Gi
---
apiVersion: redshank.dev/v1
kind: RedisClusterBackup
metadata:
  name: first
spec:
  cluster: demo
  storage:
    volume: {claimName: backups, path: demo}
