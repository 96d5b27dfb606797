apiVersion: redshank.dev/v1
kind: RedisClusterBackup
metadata: {name: nightly, namespace: shop, generation: 2}
spec:
  cluster: store
  schedule: 0 3 * * *
  keep: 7
  storage:
    s3: {url: "s3://backups/store", secretName: s3-keys, endpoint: "https://s3.example.com", region: north}
status:
  observedGeneration: 2
  conditions:
    - {type: Ready, status: "True", reason: Scheduled, message: Backups run on schedule, observedGeneration: 2, lastTransitionTime: "2027-01-01T03:00:00Z"}
  job: nightly-backup-29979540
  lastBackup: 20270101T030000Z
  lastBackupTime: "2027-01-01T03:01:00Z"
  run: {phase: Copying, message: Saving, backup: 20270102T030000Z, keys: 1000, bytes: 5000000000, totalBytes: 6000000000, lagBytes: 1, lagSeconds: 2, problems: [An old backup could not be deleted]}
