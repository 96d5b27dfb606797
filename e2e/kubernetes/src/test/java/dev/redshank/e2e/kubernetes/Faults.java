package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;

import io.fabric8.kubernetes.api.model.Pod;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Things that go wrong, done with the Kubernetes API alone. */
record Faults(ClusterUnderTest cluster) {
    private static final int SIGKILL = 9;
    private static final int SIGCONT = 18;
    private static final int SIGSTOP = 19;

    /** SIGKILL for the server's process. The pod stays, and the kubelet restarts the container. */
    void killProcess(String podName) {
        Pod victim = cluster.pod(podName);
        signal(victim, SIGKILL);
        eventually().until(() -> restarts(cluster.pod(podName)) > restarts(victim));
    }

    /** Kubernetes goes on saying that the process runs. After a minute its probe would end it. */
    void whileFrozen(String podName, Runnable action) {
        signal(cluster.pod(podName), SIGSTOP);
        action.run();
        signal(cluster.pod(podName), SIGCONT);
    }

    private void signal(Pod victim, int signal) {
        String hostname = "%s.%s.%s.svc"
                .formatted(
                        victim.getMetadata().getName(),
                        victim.getSpec().getSubdomain(),
                        cluster.sandbox().namespace());
        Pod killer = ToolPods.of(
                "killer", ProcessKiller.class, Map.of("ARGUMENT", hostname, "SIGNAL", Integer.toString(signal)));
        try (Sandbox sandbox = Sandbox.privileged()) {
            ToolPods.runToTheEnd(
                    sandbox,
                    killer.edit()
                            .editSpec()
                            .withNodeName(victim.getSpec().getNodeName())
                            .withHostPID(true)
                            .endSpec()
                            .build());
        }
    }

    static int restarts(Pod pod) {
        return pod.getStatus().getContainerStatuses().getFirst().getRestartCount();
    }

    /** Returns once every one of them has been replaced, though the new pods may not run. */
    void stopPods(List<String> names) {
        List<Pod> pods = names.stream().map(cluster::pod).toList();
        pods.forEach(pod -> cluster.sandbox().client().resource(pod).delete());
        for (Pod old : pods) {
            eventually()
                    .until(() -> Optional.ofNullable(
                                    cluster.pod(old.getMetadata().getName()))
                            .filter(pod -> !pod.getMetadata()
                                    .getUid()
                                    .equals(old.getMetadata().getUid()))
                            .isPresent());
        }
    }

    /** Returns once every one of them has been replaced and labelled. */
    void deletePods(List<String> names) {
        stopPods(names);
        names.forEach(name -> eventually()
                .until(() -> cluster.pod(name).getMetadata().getLabels().containsKey("redshank.dev/role")));
    }

    void loseVolume(String podName) {
        cluster.sandbox()
                .client()
                .persistentVolumeClaims()
                .withName("data-" + podName)
                .delete();
        deletePods(List.of(podName));
    }

    /** While the pod is stopped, so that its node cannot write the file again. */
    void truncateNodesFile(String podName) {
        Pod truncator = ToolPods.of("truncator", Truncator.class, Map.of("FILE", "/data/nodes.conf"))
                .edit()
                .editSpec()
                .withNodeName(cluster.workerOf(podName))
                .addNewVolume()
                .withName("data")
                .withNewPersistentVolumeClaim("data-" + podName, false)
                .endVolume()
                .editFirstContainer()
                .addNewVolumeMount()
                .withName("data")
                .withMountPath("/data")
                .endVolumeMount()
                .endContainer()
                .endSpec()
                .build();
        cluster.sandbox().workers().whileClosed(() -> {
            stopPods(List.of(podName));
            ToolPods.runToTheEnd(cluster.sandbox(), truncator);
        });
    }
}
