# shellcheck shell=bash disable=SC2154
# Gives each claim a directory, tied to the worker that its first pod was scheduled on, and removes it when the claim has gone.

# Prints a line for each object now, and for each change. A watch ends now and then.
watch_lines() {
  while true; do
    kubectl get "$1" --all-namespaces --watch --output "jsonpath=$2{\"\\n\"}" || sleep 1
  done
}

provision() {
  local annotation='.metadata.annotations.volume\.kubernetes\.io' provisioner worker phase namespace name uid class modes size
  watch_lines persistentvolumeclaims "{$annotation/storage-provisioner}|{$annotation/selected-node}|{.status.phase}|{.metadata.namespace}|{.metadata.name}|{.metadata.uid}|{.spec.storageClassName}|{.spec.accessModes}|{.spec.resources.requests.storage}" |
    while IFS='|' read -r provisioner worker phase namespace name uid class modes size; do
      [[ $provisioner == redshank.dev/directory && -n $worker && $phase == Pending && ! -d $state/volumes/pvc-$uid ]] || continue
      mkdir "$state/volumes/pvc-$uid"
      kubectl create --validate=false --filename - <<END || rmdir "$state/volumes/pvc-$uid"
apiVersion: v1
kind: PersistentVolume
metadata: {name: pvc-$uid, annotations: {pv.kubernetes.io/provisioned-by: $provisioner}}
spec:
  claimRef: {namespace: "$namespace", name: "$name", uid: "$uid"}
  storageClassName: "$class"
  accessModes: $modes
  capacity: {storage: "$size"}
  persistentVolumeReclaimPolicy: Delete
  local: {path: "$state/volumes/pvc-$uid"}
  nodeAffinity: {required: {nodeSelectorTerms: [{matchExpressions: [{key: kubernetes.io/hostname, operator: In, values: ["$worker"]}]}]}}
END
    done
}

reclaim() {
  local name condition
  watch_lines persistentvolumes '{.metadata.name} {.status.phase} {.spec.persistentVolumeReclaimPolicy}' | while read -r name condition; do
    [[ $condition == 'Released Delete' && -d $state/volumes/$name ]] || continue
    rm -rf "${state:?}/volumes/$name"
    kubectl delete persistentvolume "$name" --wait=false || true
  done
}
