package dev.redshank.plugin;

import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;

/** The fields of a node's INFO. */
record InfoReply(Map<String, String> fields) {
    static InfoReply read(Jedis node) {
        return new InfoReply(pairs(node.info().lines(), ":"));
    }

    String text(String field) {
        return fields.getOrDefault(field, "");
    }

    boolean isPrimary() {
        return text("role").equals("master");
    }

    boolean followsItsPrimary() {
        return text("master_link_status").equals("up");
    }

    String keys() {
        return parts("db0").getOrDefault("keys", "0");
    }

    /** How many bytes of this node's stream the replica in that pod has not acknowledged. */
    Optional<Long> lagOf(NodePod replica) {
        return fields.keySet().stream()
                .filter(field -> field.matches("slave\\d+"))
                .map(this::parts)
                .filter(link -> replica.isAt(link.getOrDefault("ip", "")))
                .map(link -> Math.max(
                        0,
                        Long.parseLong(text("master_repl_offset")) - Long.parseLong(link.getOrDefault("offset", "0"))))
                .findFirst();
    }

    private Map<String, String> parts(String field) {
        return pairs(Stream.of(text(field).split(",", -1)), "=");
    }

    private static Map<String, String> pairs(Stream<String> texts, String separator) {
        return texts.map(text -> text.split(separator, 2))
                .filter(pair -> pair.length == 2)
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1], (first, _) -> first));
    }
}
