package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Pod;
import java.util.List;
import java.util.Optional;

/** Things that go wrong, done with the Kubernetes API alone. */
record Faults(ClusterUnderTest cluster) {
    /** SIGKILL for the server's process. The pod stays, and the kubelet restarts the container. */
    void killProcess(String podName) {
        Pod victim = cluster.pod(podName);
        String hostname = "%s.%s.%s.svc"
                .formatted(
                        podName,
                        victim.getSpec().getSubdomain(),
                        cluster.sandbox().namespace());
        try (Sandbox sandbox = Sandbox.privileged()) {
            sandbox.create(
                    """
                    apiVersion: v1
                    kind: Pod
                    metadata: {name: killer}
                    spec:
                      nodeName: %s
                      hostPID: true
                      restartPolicy: Never
                      containers:
                        - name: killer
                          image: %s
                          imagePullPolicy: IfNotPresent
                          command: [/opt/java/bin/java, -cp, "/opt/redshank/lib/*", %s]
                          env: [{name: ARGUMENT, value: %s}]
                    """.formatted(victim.getSpec().getNodeName(), Load.IMAGE, ProcessKiller.class.getName(), hostname));
            var killer = sandbox.client().pods().withName("killer");
            String phase = eventually()
                    .until(() -> killer.get().getStatus().getPhase(), List.of("Succeeded", "Failed")::contains);
            assertThat(phase).as(killer::getLog).isEqualTo("Succeeded");
        }
        eventually().until(() -> restarts(cluster.pod(podName)) > restarts(victim));
    }

    private static int restarts(Pod pod) {
        return pod.getStatus().getContainerStatuses().getFirst().getRestartCount();
    }

    void killOperator() {
        assertThat(cluster.sandbox()
                        .client()
                        .pods()
                        .inAnyNamespace()
                        .withLabel("app.kubernetes.io/name", "redshank-operator")
                        .list()
                        .getItems())
                .isNotEmpty()
                .allSatisfy(pod -> cluster.sandbox()
                        .client()
                        .pods()
                        .inNamespace(pod.getMetadata().getNamespace())
                        .resource(pod)
                        .withGracePeriod(1)
                        .delete());
    }

    /** Returns once every one of them has been replaced and labelled. */
    void deletePods(List<Pod> pods) {
        pods.forEach(pod -> cluster.sandbox().client().resource(pod).delete());
        for (Pod old : pods) {
            eventually()
                    .until(
                            () -> Optional.ofNullable(
                                            cluster.pod(old.getMetadata().getName()))
                                    .map(Pod::getMetadata),
                            current -> current.filter(metadata -> !metadata.getUid()
                                                    .equals(old.getMetadata().getUid())
                                            && metadata.getLabels().containsKey("redshank.dev/role"))
                                    .isPresent());
        }
    }

    void loseVolume(String podName) {
        cluster.sandbox()
                .client()
                .persistentVolumeClaims()
                .withName("data-" + podName)
                .delete();
        deletePods(List.of(cluster.pod(podName)));
    }
}
