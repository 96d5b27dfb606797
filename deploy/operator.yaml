apiVersion: v1
kind: Namespace
metadata:
  name: redshank-system
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: redshank-operator
  namespace: redshank-system
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: redshank-operator
rules:
  - apiGroups: [redshank.dev]
    resources: [redisclusters]
    verbs: [get, list, watch, patch]
  - apiGroups: [redshank.dev]
    resources: [redisclusters/status]
    verbs: [update]
  - apiGroups: [apps]
    resources: [statefulsets]
    verbs: [get, list, watch, create, patch, delete]
  - apiGroups: [""]
    resources: [services, configmaps]
    verbs: [get, list, watch, create, patch]
  - apiGroups: [""]
    resources: [pods, persistentvolumeclaims]
    verbs: [get, list, watch, patch, delete]
  - apiGroups: [""]
    resources: [secrets]
    verbs: [get, create]
  - apiGroups: [""]
    resources: [events]
    verbs: [create]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: redshank-operator
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: redshank-operator
subjects:
  - kind: ServiceAccount
    name: redshank-operator
    namespace: redshank-system
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: redshank-operator
  namespace: redshank-system
  labels:
    app.kubernetes.io/name: redshank-operator
spec:
  # There is no leader election, so two must never run at once.
  replicas: 1
  strategy:
    type: Recreate
  selector:
    matchLabels:
      app.kubernetes.io/name: redshank-operator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: redshank-operator
    spec:
      serviceAccountName: redshank-operator
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: operator
          image: localhost/redshank-operator:0.2.0
          imagePullPolicy: IfNotPresent
          env:
            - name: REDSHANK_NODE_IMAGE
              value: localhost/redshank-node:0.2.0
          resources:
            requests:
              cpu: 100m
              memory: 256Mi
            limits:
              memory: 512Mi
          terminationMessagePolicy: FallbackToLogsOnError
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: tmp
          emptyDir: {}
