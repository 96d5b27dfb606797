# shellcheck shell=bash
# The local Kubernetes of the demo and of the tests: kind where Docker runs, else e2e/kube.
# The caller works from the root of the checkout, and sets $kind_cluster and any of e2e/kube's settings first.
: "${kind_cluster:?}"
archives=deploy/images/target
operator_namespace=redshank-system
kind_kubeconfig=${XDG_CACHE_HOME:-$HOME/.cache}/redshank/$kind_cluster.kubeconfig

if docker info >/dev/null 2>&1; then provider=kind; else provider=kube; fi

step() { echo "==> $*"; }
fail() { echo "$*" >&2; exit 1; }

# Fails early if this machine cannot run a cluster, and installs what it can.
require_kubernetes() {
  if [[ $provider == kind ]]; then
    command -v kind >/dev/null || fail "Docker runs, but kind is missing: https://kind.sigs.k8s.io"
    command -v kubectl >/dev/null || fail "kubectl is missing: https://kubernetes.io/docs/tasks/tools"
    return
  fi
  [[ $(uname) == Linux ]] || fail "Docker is not running, and the Kubernetes that needs no Docker needs Linux. Start Docker, or try 'make run'."
  scripts/require containerd runc containernetworking-plugins iproute2 nftables socat openssl busybox-static procps
  ((EUID == 0)) || fail "Docker is not running, and the Kubernetes that needs no Docker needs root. Start Docker, run this as root, or try 'make run'."
}

# Fetches or compiles Kubernetes with the processor time that our own build leaves. Call stop_compile on exit.
# Job control gives it a process group to stop. A new session would too, but Linux ignores `nice` between sessions.
start_compile() {
  [[ $provider == kube ]] || return 0
  set -m
  nice -n 19 e2e/kube/build </dev/null >/dev/null &
  compile=$!
  set +m
}

stop_compile() {
  [[ -z ${compile:-} ]] || kill -- "-$compile" 2>/dev/null || true
}

build_images() {
  step "Building the images"
  start_compile
  make --no-print-directory images IMAGES="$*"
  [[ -z ${compile:-} ]] || wait "$compile"
  compile=
}

# Starts the cluster unless it is up, and points kubectl at it. $exports does the same for another shell.
start_kubernetes() {
  step "Starting Kubernetes"
  if [[ $provider == kind ]]; then
    mkdir -p "${kind_kubeconfig%/*}"
    if kind get clusters | grep -qx "$kind_cluster"; then
      kind export kubeconfig --name "$kind_cluster" --kubeconfig "$kind_kubeconfig"
    else
      kind create cluster --name "$kind_cluster" --kubeconfig "$kind_kubeconfig" --config scripts/kind.yaml --wait 5m
    fi
    exports=$(printf 'export KUBECONFIG=%q' "$kind_kubeconfig")
  elif ! exports=$(e2e/kube/cluster env 2>/dev/null); then
    e2e/kube/cluster down
    exports=$(e2e/kube/cluster up)
  fi
  eval "$exports"
}

stop_kubernetes() {
  if [[ $provider == kind ]]; then
    kind delete cluster --name "$kind_cluster" --kubeconfig "$kind_kubeconfig"
  else
    e2e/kube/cluster down
  fi
}

load_images() {
  step "Loading the images"
  local image
  for image in "$@"; do
    if [[ $provider == kind ]]; then
      kind load image-archive --name "$kind_cluster" "$archives/redshank-$image.tar"
    else
      e2e/kube/cluster load "$archives/redshank-$image.tar" 2>&1 | { grep -v '^unpacking' || true; }
    fi
  done
}

install_operator() {
  step "Installing the operator"
  local earlier deployment
  earlier=$(kubectl get deployments --namespace "$operator_namespace" --output name)
  kubectl apply --filename "$1"
  kubectl wait --for condition=Established --timeout 60s crd/redisclusters.redshank.dev crd/redisclusterbackups.redshank.dev
  # A rebuilt image keeps its tag, so only a restart makes an earlier operator run it.
  [[ -z $earlier ]] || kubectl rollout restart deployment --namespace "$operator_namespace"
  for deployment in $(kubectl get deployments --namespace "$operator_namespace" --output name); do
    kubectl rollout status --namespace "$operator_namespace" --timeout 5m "$deployment"
  done
}

# Prints what explains a failure: the resources, the latest events, and the logs of the pods that run our images.
describe_failure() {
  local namespace pod
  step "State of the cluster"
  kubectl get redisclusters,redisclusterbackups --all-namespaces --output yaml
  kubectl get pods --all-namespaces --output wide
  kubectl get events --all-namespaces --sort-by .lastTimestamp | tail -n 60
  kubectl get pods --all-namespaces --no-headers --output 'custom-columns=:.metadata.namespace,:.metadata.name,:.spec.containers[*].image' |
    awk '$3 ~ /redshank-/ { print $1, $2 }' | while read -r namespace pod; do
    step "Log of $namespace/$pod"
    kubectl logs --namespace "$namespace" "$pod" --previous --tail 40 2>/dev/null
    kubectl logs --namespace "$namespace" "$pod" --tail 150
  done
}
