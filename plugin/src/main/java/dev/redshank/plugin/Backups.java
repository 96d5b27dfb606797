package dev.redshank.plugin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The backups of one cluster, as its RedisClusterBackups describe them. */
record Backups(Kubectl kubectl, String cluster) {
    static final String KIND = "redisclusterbackups.redshank.dev";

    private static final Duration POLL_PERIOD = Duration.ofSeconds(1);

    /** Lists, for each place, what its latest backup found there. */
    String list() {
        String uid =
                ClusterAccess.resource(kubectl, cluster).at("/metadata/uid").asText();
        Map<JsonNode, JsonNode> latestByPlace = new LinkedHashMap<>();
        resources().stream()
                .sorted(Comparator.comparing(
                        backup -> backup.at("/status/lastBackupTime").asText()))
                .forEach(backup -> latestByPlace.put(backup.at("/spec/storage"), backup));
        List<List<String>> rows = new ArrayList<>(List.of(List.of("NAME", "TIME", "KEYS", "BYTES", "OF", "PLACE")));
        latestByPlace.forEach((place, backup) -> backup.at("/status/backups").forEach(stored -> {
            String owner = stored.path("owner").asText();
            rows.add(List.of(
                    stored.path("name").asText(),
                    stored.path("time").asText(),
                    stored.path("keys").asText(),
                    stored.path("bytes").asText(),
                    owner.equals(uid) ? "this cluster" : owner.isEmpty() ? "unknown" : "another cluster",
                    describe(place)));
        }));
        return Table.of(rows);
    }

    /** Takes a backup to the place that another RedisClusterBackup names, deletes nothing there, and waits for the end. */
    String take(@Nullable String like) throws InterruptedException {
        List<JsonNode> models = resources().stream()
                .filter(backup ->
                        like == null || like.equals(backup.at("/metadata/name").asText()))
                .toList();
        if (models.stream().map(backup -> backup.at("/spec/storage")).distinct().count() != 1) {
            throw new PluginException(
                    models.isEmpty()
                            ? "there is no such RedisClusterBackup of " + cluster + " to take the storage from"
                            : "the backups of " + cluster + " go to several places; choose one with --like");
        }
        ObjectNode wanted = JsonNodeFactory.instance
                .objectNode()
                .put("apiVersion", "redshank.dev/v1")
                .put("kind", "RedisClusterBackup");
        wanted.putObject("metadata").put("generateName", cluster.substring(0, Math.min(cluster.length(), 39)) + "-");
        wanted.set("spec", ((ObjectNode) models.getFirst().path("spec")).without(List.of("schedule", "keep")));
        String name = kubectl.json("create", wanted.toString(), "--filename=-")
                .at("/metadata/name")
                .asText();
        for (String shown = ""; ; Thread.sleep(POLL_PERIOD)) {
            JsonNode run = kubectl.get(KIND, name).at("/status/run");
            String message = run.path("message").asText();
            switch (run.path("phase").asText()) {
                case "Completed" -> {
                    return message;
                }
                case "Failed" -> throw new PluginException("backup " + name + " failed: " + message);
                default -> {
                    if (!message.isEmpty() && !message.equals(shown)) {
                        System.err.println(name + ": " + message);
                        shown = message;
                    }
                }
            }
        }
    }

    List<JsonNode> resources() {
        return kubectl.get(KIND)
                .path("items")
                .valueStream()
                .filter(backup -> backup.at("/spec/cluster").asText().equals(cluster))
                .toList();
    }

    private static String describe(JsonNode place) {
        return place.has("s3")
                ? place.at("/s3/url").asText()
                : place.at("/volume/claimName").asText() + ":/"
                        + place.at("/volume/path").asText();
    }
}
