package dev.redshank.plugin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.redshank.common.nodes.ClusterNodesLine;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisException;

/** The status command: the resource's conditions, and below them a table of what each node says right now. */
final class StatusCommand {
    /** This limits the nodes asked at once, because each takes a kubectl process. */
    private static final int NODES_AT_ONCE = 8;

    private static final List<String> HEADINGS =
            List.of("SHARD", "POD", "ROLE", "KEYS", "MEMORY", "LAG", "WORKER", "SLOTS");

    /** The slots are as CLUSTER NODES writes them, open ones included. */
    private record Answer(InfoReply info, String slots) {}

    private final Map<NodePod, Answer> answers = new ConcurrentHashMap<>();
    private final Queue<String> problems = new ConcurrentLinkedQueue<>();

    private StatusCommand() {}

    static String of(ClusterAccess cluster) {
        StatusCommand status = new StatusCommand();
        try (ExecutorService pool = Executors.newFixedThreadPool(NODES_AT_ONCE)) {
            cluster.pods().forEach(pod -> pool.execute(() -> status.ask(cluster, pod)));
        }
        List<List<String>> rows = Stream.concat(
                        Stream.of(HEADINGS), cluster.pods().stream().map(status::row))
                .toList();
        return summary(cluster.resource()) + "\n" + Table.of(rows)
                + status.problems.stream()
                        .sorted()
                        .map(problem -> "\n" + problem + "\n")
                        .collect(Collectors.joining());
    }

    private void ask(ClusterAccess cluster, NodePod pod) {
        try (Jedis node = cluster.connect(pod)) {
            InfoReply info = InfoReply.read(node);
            answers.put(pod, new Answer(info, info.text("loading").equals("1") ? "" : ownSlots(node.clusterNodes())));
        } catch (PluginException e) {
            problems.add(String.valueOf(e.getMessage()));
        } catch (JedisException | IllegalArgumentException e) {
            problems.add(pod.name() + ": " + e.getMessage());
        }
    }

    static String ownSlots(String nodes) {
        List<String> fields = new ArrayList<>();
        for (ClusterNodesLine line : ClusterNodesLine.parseAll(nodes)) {
            if (line.isMyself()) {
                line.slots().ranges().forEach(range -> fields.add(range.toString()));
                line.migrating().forEach((slot, target) -> fields.add("[" + slot + "->-" + target + "]"));
                line.importing().forEach((slot, source) -> fields.add("[" + slot + "-<-" + source + "]"));
            }
        }
        return String.join(",", fields);
    }

    private List<String> row(NodePod pod) {
        Answer answer = answers.get(pod);
        if (answer == null) {
            return List.of(String.valueOf(pod.shard()), pod.name(), "unreachable", "-", "-", "-", pod.worker(), "-");
        }
        InfoReply info = answer.info();
        return List.of(
                String.valueOf(pod.shard()),
                pod.name(),
                (info.isPrimary() ? "primary" : "replica")
                        + (info.text("loading").equals("1") ? ",loading" : ""),
                info.keys(),
                info.text("used_memory_human")
                        + (info.text("maxmemory").equals("0") ? "" : "/" + info.text("maxmemory_human")),
                info.isPrimary() ? "-" : lag(pod, info),
                pod.worker(),
                answer.slots().isEmpty() ? "-" : answer.slots());
    }

    private String lag(NodePod pod, InfoReply info) {
        if (!info.followsItsPrimary()) {
            return info.text("master_sync_in_progress").equals("1") ? "syncing" : "link-down";
        }
        return answers.values().stream()
                .flatMap(answer -> answer.info().lagOf(pod).stream())
                .map(bytes -> bytes + "B")
                .findFirst()
                .orElse("unknown");
    }

    private static String summary(JsonNode resource) {
        JsonNode status = resource.path("status");
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of(
                "Cluster:",
                resource.at("/metadata/namespace").asText() + "/"
                        + resource.at("/metadata/name").asText()));
        rows.add(List.of("Phase:", status.path("phase").asText("not yet seen by an operator")));
        status.at("/resharding/progress")
                .asOptional()
                .ifPresent(progress -> rows.add(List.of("Resharding:", progress.asText())));
        for (JsonNode condition : status.path("conditions")) {
            rows.add(List.of(
                    condition.path("type").asText() + ":",
                    (condition.path("status").asText() + "  "
                                    + condition.path("message").asText())
                            .strip()));
        }
        return Table.of(rows);
    }
}
