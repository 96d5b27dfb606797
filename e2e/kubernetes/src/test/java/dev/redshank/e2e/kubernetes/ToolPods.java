package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.util.List;
import java.util.Map;

/** Pods that run one of this module's programs. */
final class ToolPods {
    private static final String IMAGE =
            System.getProperty("redshank.client.image", "localhost/redshank-e2e-client:0.2.4");

    private ToolPods() {}

    /** It passes the restricted Pod Security level, and runs as the same user as the nodes. */
    static Pod of(String name, Class<?> program, Map<String, String> environment) {
        Pod pod = Serialization.unmarshal("""
                apiVersion: v1
                kind: Pod
                metadata: {name: %s}
                spec:
                  restartPolicy: Never
                  terminationGracePeriodSeconds: 1
                  securityContext: {runAsNonRoot: true, runAsUser: 65532, seccompProfile: {type: RuntimeDefault}}
                  containers:
                    - name: tool
                      image: %s
                      imagePullPolicy: IfNotPresent
                      command: [/opt/java/bin/java, "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", -cp, "/opt/redshank/lib/*", %s]
                      securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
                """.formatted(name, IMAGE, program.getName()), Pod.class);
        environment.forEach((variable, value) ->
                pod.getSpec().getContainers().getFirst().getEnv().add(new EnvVar(variable, value, null)));
        return pod;
    }

    static void runToTheEnd(Sandbox sandbox, Pod pod) {
        var tool = sandbox.client().pods().resource(pod);
        tool.create();
        String phase =
                eventually().until(() -> tool.get().getStatus().getPhase(), List.of("Succeeded", "Failed")::contains);
        assertThat(phase).as(tool::getLog).isEqualTo("Succeeded");
        tool.delete();
    }
}
