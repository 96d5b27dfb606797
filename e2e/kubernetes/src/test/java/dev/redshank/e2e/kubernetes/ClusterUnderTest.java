package dev.redshank.e2e.kubernetes;

import static dev.redshank.e2e.kubernetes.Sandbox.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterStatus;
import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.fabric8.kubernetes.client.readiness.Readiness;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A RedisCluster, seen and changed only as a user could. */
record ClusterUnderTest(Sandbox sandbox, String name) {
    static final String CLUSTER_LABEL = "redshank.dev/cluster";

    /** The spec is in YAML's flow style. */
    static ClusterUnderTest create(Sandbox sandbox, String name, String spec) {
        sandbox.create("apiVersion: redshank.dev/v1\nkind: RedisCluster\nmetadata: {name: %s}\nspec: %s"
                .formatted(name, spec));
        return new ClusterUnderTest(sandbox, name);
    }

    Resource<RedisCluster> resource() {
        return sandbox.client().resources(RedisCluster.class).withName(name);
    }

    /** Merges YAML into the spec. */
    void edit(String spec) {
        patch("spec: " + spec);
    }

    /** Edits the spec, and waits until the cluster matches it. */
    void change(String spec) {
        edit(spec);
        awaitReady();
    }

    void patch(String yaml) {
        var serialization = sandbox.client().getKubernetesSerialization();
        resource()
                .patch(
                        PatchContext.of(PatchType.JSON_MERGE),
                        serialization.asJson(serialization.unmarshal(yaml, JsonNode.class)));
    }

    RedisClusterStatus status() {
        return Objects.requireNonNullElse(resource().get().getStatus(), RedisClusterStatus.EMPTY);
    }

    void awaitReady() {
        awaitReadyCondition("Reconciled", "");
    }

    /** Waits for a Ready condition that describes the current spec. */
    void awaitReadyCondition(String reason, String messagePart) {
        long generation = resource().get().getMetadata().getGeneration();
        eventually().untilAsserted(() -> {
            Condition ready = status().condition("Ready").orElseGet(Condition::new);
            assertThat(ready.getObservedGeneration()).isEqualTo(generation);
            assertThat(ready.getReason() + ": " + ready.getMessage())
                    .startsWith(reason)
                    .contains(messagePart);
            assertThat(ready.getStatus()).isEqualTo(reason.equals("Reconciled") ? "True" : "False");
        });
    }

    /** For after a fault, when the status may still be that from before. */
    void awaitHealthy(int shards, int replicas) {
        eventually().untilAsserted(() -> {
            assertThat(pods()).allMatch(pod -> Readiness.isPodReady(pod) && !pod.isMarkedForDeletion());
            assertThat(status().phase()).isEqualTo("Ready");
            assertShape(shards, replicas);
        });
    }

    RedisClusterStatus.Shard shard(int index) {
        return status().shards().get(index);
    }

    /** Runs {@code kubectl redshank VERB NAME ARGUMENTS}. */
    Program plugin(String input, String verb, String... arguments) {
        return Program.run(
                input,
                Stream.concat(
                                Stream.of("kubectl", "redshank", verb, "-n", sandbox.namespace(), name),
                                Stream.of(arguments))
                        .toList());
    }

    /** Runs each line as a command, and returns the replies. */
    String run(String commands) {
        return plugin(commands, "cli").succeeded();
    }

    void awaitGone() {
        eventually().until(() -> resource().get() == null && pods().isEmpty());
    }

    String password() {
        Secret secret = sandbox.client().secrets().withName(name + "-auth").get();
        return new String(Base64.getDecoder().decode(secret.getData().get("password")), UTF_8);
    }

    <T extends HasMetadata> List<T> owned(Class<T> kind) {
        return sandbox.client()
                .resources(kind)
                .withLabel(CLUSTER_LABEL, name)
                .list()
                .getItems();
    }

    List<Pod> pods() {
        return owned(Pod.class);
    }

    List<String> podNames() {
        return pods().stream().map(pod -> pod.getMetadata().getName()).toList();
    }

    String workerOf(String podName) {
        return pod(podName).getSpec().getNodeName();
    }

    Pod pod(String podName) {
        return sandbox.client().pods().withName(podName).get();
    }

    List<String> podUids() {
        return pods().stream().map(pod -> pod.getMetadata().getUid()).toList();
    }

    List<String> eventReasons() {
        return sandbox.client().v1().events().withField("involvedObject.name", name).list().getItems().stream()
                .map(Event::getReason)
                .toList();
    }

    /** Checks that the pods, their labels and the status all show this shape, with the slots spread evenly. */
    void assertShape(int shards, int replicas) {
        RedisClusterStatus status = status();
        assertThat(status.shardCount()).isEqualTo(shards);
        Map<String, String> expected = new HashMap<>();
        assertThat(status.shards()).hasSize(shards).allSatisfy(shard -> {
            assertThat(shard.slotCount()).isBetween(16384 / shards, Math.ceilDiv(16384, shards));
            assertThat(shard.replicas()).hasSize(replicas);
            expected.put(shard.primary(), shard.index() + " primary");
            shard.replicas().forEach(replica -> expected.put(replica, shard.index() + " replica"));
        });
        assertThat(pods().stream()
                        .collect(Collectors.toMap(pod -> pod.getMetadata().getName(), ClusterUnderTest::shardAndRole)))
                .isEqualTo(expected);
    }

    private static String shardAndRole(Pod pod) {
        Map<String, String> labels = pod.getMetadata().getLabels();
        return labels.get("redshank.dev/shard") + " " + labels.get("redshank.dev/role");
    }
}
