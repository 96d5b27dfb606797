package dev.redshank.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisException;

/** A zip file of what explains a cluster's state. It holds no Secret, no value of a variable, and no data. */
record SupportBundle(Kubectl kubectl, String name) {
    private static final String KINDS =
            "pods,statefulsets,persistentvolumeclaims,services,poddisruptionbudgets,configmaps,jobs";
    private static final String LOG_TAIL = "--tail=2000";

    void write(Path file) throws IOException {
        JsonNode cluster = ClusterAccess.resource(kubectl, name);
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file, StandardOpenOption.CREATE_NEW))) {
            add(zip, "rediscluster.json", () -> redacted(cluster));
            add(
                    zip,
                    "backups.json",
                    () -> new Backups(kubectl, name)
                            .resources().stream().map(SupportBundle::redacted).collect(Collectors.joining("\n")));
            add(zip, "objects.json", () -> redacted(kubectl.get(KINDS, "--selector=redshank.dev/cluster=" + name)));
            add(zip, "jobs.json", () -> redacted(kubectl.get("jobs,pods", "--selector=redshank.dev/transfer=" + name)));
            add(zip, "events.txt", () -> kubectl.text("get", "events", "--sort-by=.lastTimestamp"));
            add(zip, "nodes.txt", this::describeNodes);
            for (JsonNode pod : kubectl.get("pods", "--selector=redshank.dev/cluster=" + name)
                    .path("items")) {
                String podName = pod.at("/metadata/name").asText();
                add(zip, podName + ".log", () -> kubectl.text("logs", podName, "--container=node", LOG_TAIL));
                add(
                        zip,
                        podName + ".previous.log",
                        () -> kubectl.text("logs", podName, "--container=node", "--previous", LOG_TAIL));
            }
        }
    }

    /** A variable of a pod template may be a secret, and the annotation of kubectl apply repeats it. */
    static String redacted(JsonNode objects) {
        for (JsonNode variables : objects.findValues("env")) {
            variables.findParents("value").forEach(variable -> ((ObjectNode) variable).put("value", "(redacted)"));
        }
        String lastApplied = "kubectl.kubernetes.io/last-applied-configuration";
        objects.findParents(lastApplied).forEach(annotations -> ((ObjectNode) annotations).remove(lastApplied));
        return objects.toPrettyString();
    }

    private String describeNodes() {
        ClusterAccess cluster = ClusterAccess.read(kubectl, name);
        return cluster.pods().stream()
                .map(pod -> "## " + pod.name() + "\n"
                        + orFailure(() -> {
                            try (Jedis node = cluster.connect(pod)) {
                                return node.info("everything") + node.clusterInfo() + node.clusterNodes();
                            }
                        }))
                .collect(Collectors.joining("\n"));
    }

    private static void add(ZipOutputStream zip, String entry, Supplier<String> text) throws IOException {
        zip.putNextEntry(new ZipEntry(entry));
        zip.write(orFailure(text).getBytes(UTF_8));
    }

    /** A report is most wanted when parts of the cluster do not answer. */
    private static String orFailure(Supplier<String> text) {
        try {
            return text.get();
        } catch (PluginException | JedisException e) {
            return "Not available: " + e.getMessage() + "\n";
        }
    }
}
