package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.client.readiness.Readiness;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Properties;

/** The test's side of a {@link LoadClient} pod. */
final class Load {
    static final String IMAGE = System.getProperty("redshank.client.image", "localhost/redshank-e2e-client:0.2.0");

    private final Sandbox sandbox;
    private long acknowledged;

    Load(ClusterUnderTest cluster) {
        sandbox = cluster.sandbox();
        sandbox.create("""
                apiVersion: v1
                kind: Pod
                metadata: {name: load}
                spec:
                  terminationGracePeriodSeconds: 1
                  securityContext: {runAsNonRoot: true, runAsUser: 65532, seccompProfile: {type: RuntimeDefault}}
                  containers:
                    - name: load
                      image: %1$s
                      imagePullPolicy: IfNotPresent
                      securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
                      readinessProbe: {tcpSocket: {port: %3$d}, periodSeconds: 1}
                      env:
                        - {name: SERVICE, value: %2$s}
                        - {name: PASSWORD, valueFrom: {secretKeyRef: {name: %2$s-auth, key: password}}}
                """.formatted(IMAGE, cluster.name(), LoadClient.HTTP_PORT));
        eventually().until(() -> Readiness.isPodReady(cluster.pod("load")));
    }

    /** Writes throughout the change, and then checks that the client saw no error and lost no write. */
    void writeDuring(Runnable change) {
        get("write");
        change.run();
        long before = acknowledged;
        assertNothingLost();
        assertThat(acknowledged - before).as("acknowledged writes").isGreaterThan(100);
    }

    void assertNothingLost() {
        Properties report = get("verify");
        assertThat(report).containsEntry("lost", "0").containsEntry("errors", "0");
        acknowledged = Long.parseLong(report.getProperty("acknowledged"));
        System.out.println("Read back all of " + acknowledged + " acknowledged writes");
    }

    /** The directive's value on each node that the cluster lists. */
    List<String> setting(String directive) {
        return List.of(get("setting/" + directive).getProperty("values").split(",", -1));
    }

    private Properties get(String path) {
        String uri = "/api/v1/namespaces/%s/pods/load:%d/proxy/%s"
                .formatted(sandbox.namespace(), LoadClient.HTTP_PORT, path);
        Properties answer = new Properties();
        try {
            answer.load(new StringReader(sandbox.client().raw(uri)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        assertThat(answer).doesNotContainKey("failure");
        return answer;
    }
}
