package dev.redshank.rig;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Data of every type for tests that copy it, and a way to compare two nodes' data. */
public final class Datasets {
    private Datasets() {}

    /** Writes a value of each type, with about this many elements each, under keys that start with the prefix. */
    public static void fill(RigClient client, String prefix, int elements) {
        client.run("SET " + prefix + "string " + "s".repeat(elements * 20) + " EX 100000");
        for (int first = 0; first < elements; first += 500) {
            List<String> members = IntStream.range(first, Math.min(elements, first + 500))
                    .mapToObj(i -> "member-" + i)
                    .toList();
            client.run(
                    "RPUSH " + prefix + "list " + String.join(" ", members),
                    "SADD " + prefix + "set " + String.join(" ", members),
                    "HSET " + prefix + "hash " + String.join(" value ", members) + " value",
                    "ZADD " + prefix + "zset 1.5 " + String.join(" 2 ", members));
        }
        for (int i = 1; i <= Math.max(3, elements / 20); i++) {
            client.run("XADD " + prefix + "stream " + i + "-1 field " + "v".repeat(400));
        }
        client.run(
                "HPEXPIRE " + prefix + "hash 100000000 FIELDS 1 member-0",
                "XGROUP CREATE " + prefix + "stream group 0",
                "XREADGROUP GROUP group consumer COUNT 2 STREAMS " + prefix + "stream >");
    }

    /** Each key of database 0 with its expiry and value. A cluster node must serve every key that it has. */
    public static Map<String, Object> contents(RigNode node) {
        RigClient client = node.connect();
        // It is an error outside cluster mode, where it is not needed.
        client.call("READONLY");
        Map<String, Object> contents = new TreeMap<>();
        for (Object key : client.list("KEYS *")) {
            contents.put((String) key, List.of(client.number("PEXPIRETIME " + key), value(client, (String) key)));
        }
        client.close();
        return contents;
    }

    private static Object value(RigClient client, String key) {
        return switch (client.text("TYPE " + key)) {
            case "string" -> client.text("GET " + key);
            case "list" -> client.list("LRANGE " + key + " 0 -1");
            case "set" -> new HashSet<>(client.list("SMEMBERS " + key));
            case "zset" -> client.list("ZRANGE " + key + " 0 -1 WITHSCORES");
            case "hash" ->
                List.of(client.map("HGETALL " + key), client.list("HPEXPIRETIME " + key + " FIELDS 1 member-0"));
            case "stream" -> List.of(client.list("XRANGE " + key + " - +"), client.call("XPENDING " + key + " group"));
            default -> throw new AssertionError("the key " + key + " has an unknown type");
        };
    }
}
