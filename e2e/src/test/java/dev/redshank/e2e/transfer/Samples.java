package dev.redshank.e2e.transfer;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.cluster.Clusters;
import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;

/** Data of every kind, for one server or the primaries of a cluster. */
final class Samples {
    static final String LIBRARY = "#!lua name=sample\nredis.register_function('answer', function() return 42 end)";
    static final long FUTURE_MS = 4_000_000_000_000L;

    private Samples() {}

    /** No test here wants a failover of the cluster's own, however slow the machine. */
    static List<Server> patient(List<Server> nodes) {
        nodes.forEach(node -> Clusters.ok(node, "CONFIG", "SET", "cluster-node-timeout", 120_000));
        return nodes;
    }

    static void fill(List<Server> primaries) {
        List<List<?>> commands = new ArrayList<>();
        for (int i = 0; i < 60; i++) {
            commands.add(List.of("SET", "string" + i, "value".repeat(i), "PXAT", FUTURE_MS + i));
            commands.add(List.of("SET", "binary\0\r\n\u00ff" + i, i));
            commands.add(List.of("RPUSH", "list" + i, "a", i, "c".repeat(200)));
            commands.add(List.of("SADD", "set" + i, i, i % 2 == 0 ? "word" : 7));
            commands.add(List.of("HSET", "hash" + i, "a", i, "b", "x".repeat(i * 3)));
            commands.add(List.of("ZADD", "zset" + i, i / 7.0, "a", "-inf", "b"));
            commands.add(List.of("PFADD", "sketch" + i, i));
            commands.add(List.of("XADD", "stream" + i, "1-1", "field", i));
            commands.add(List.of("XGROUP", "CREATE", "stream" + i, "group", "0"));
            commands.add(List.of("XREADGROUP", "GROUP", "group", "reader", "STREAMS", "stream" + i, ">"));
        }
        run(primaries, commands);
        primaries.forEach(primary -> primary.call("FUNCTION", "LOAD", "REPLACE", LIBRARY));
    }

    /** Values of over 1 MB, and a stream in which some pending entries have been trimmed or deleted. */
    static void addLargeValues(List<Server> primaries) {
        SplittableRandom random = new SplittableRandom(1);
        List<List<?>> commands = new ArrayList<>();
        commands.add(List.of("SET", "large-string", "0123456789".repeat(130_000), "PXAT", FUTURE_MS));
        for (int i = 1; i <= 300; i++) {
            String element = i + Long.toString(random.nextLong()).repeat(200);
            commands.add(List.of("RPUSH", "large-list", element));
            commands.add(List.of("SADD", "large-set", element));
            commands.add(List.of("HSET", "large-hash", "field" + i, element));
            commands.add(List.of("ZADD", "large-zset", random.nextDouble(), element));
            commands.add(List.of("XADD", "large-stream", i + "-1", "field", element));
        }
        commands.add(List.of("XGROUP", "CREATE", "large-stream", "group", "0"));
        commands.add(List.of("XREADGROUP", "GROUP", "group", "reader", "COUNT", 9, "STREAMS", "large-stream", ">"));
        commands.add(List.of("XGROUP", "CREATECONSUMER", "large-stream", "group", "idle"));
        commands.add(List.of("XTRIM", "large-stream", "MINID", 3));
        commands.add(List.of("XDEL", "large-stream", "5-1", "300-1"));
        run(primaries, commands);
    }

    static void addFieldExpiries(List<Server> primaries) {
        run(
                primaries,
                List.of(
                        List.of("HPEXPIREAT", "hash1", FUTURE_MS, "FIELDS", 1, "a"),
                        List.of("HPEXPIREAT", "large-hash", FUTURE_MS, "FIELDS", 1, "field7")));
    }

    /** Offers each command to every server, of which exactly one must take it. */
    static void run(List<Server> primaries, List<? extends List<?>> commands) {
        long taken = 0;
        for (Server primary : primaries) {
            try (Wire wire = primary.connect()) {
                taken += wire.pipeline(commands.stream()).stream()
                        .filter(reply -> !reply.isError())
                        .count();
            }
        }
        assertThat(taken).isEqualTo(commands.size());
    }

    /** Fails if two of them have the same key. */
    static Map<String, String> contents(List<Server> primaries) {
        Map<String, String> all = new TreeMap<>();
        for (Server primary : primaries) {
            try (Wire wire = primary.connect()) {
                Contents.of(wire)
                        .forEach((key, value) ->
                                assertThat(all.put(key, value)).as(key).isNull());
            }
        }
        return all;
    }

    static void assertCopy(List<Server> copy, Map<String, String> expected) {
        assertThat(expected).isNotEmpty();
        Contents.assertEqual(contents(copy), expected, "the copy");
    }

    static void assertHasLibrary(List<Server> primaries) {
        primaries.forEach(
                primary -> assertThat(primary.call("FCALL", "answer", 0)).hasToString(":42"));
    }

    static void empty(List<Server> primaries) {
        for (Server primary : primaries) {
            Clusters.ok(primary, "FLUSHALL");
            Clusters.ok(primary, "FUNCTION", "FLUSH");
        }
    }

    static int slot(Server node, String key) {
        return (int) node.call("CLUSTER", "KEYSLOT", key).number();
    }

    /** Opens the slot, and moves up to this many of its keys. */
    static void beginMove(int slot, Server from, Server to, int keys) {
        Clusters.ok(to, "CLUSTER", "SETSLOT", slot, "IMPORTING", Clusters.id(from));
        Clusters.ok(from, "CLUSTER", "SETSLOT", slot, "MIGRATING", Clusters.id(to));
        for (String key : from.call("CLUSTER", "GETKEYSINSLOT", slot, keys).texts()) {
            Clusters.ok(from, "MIGRATE", Server.HOST, to.port(), key, 0, 60_000);
        }
    }

    static void moveAtomically(int slot, Server from, Server to) {
        String key = from.call("CLUSTER", "GETKEYSINSLOT", slot, 1).get(0).text();
        Clusters.ok(from, "CLUSTER", "MIGRATESLOTS", "SLOTSRANGE", slot, slot, "NODE", Clusters.id(to));
        eventually(() -> assertThat(to.call("EXISTS", key)).hasToString(":1"));
    }

    static void move(int slot, Server from, Server to) {
        beginMove(slot, from, to, 10_000);
        Clusters.ok(to, "CLUSTER", "SETSLOT", slot, "NODE", Clusters.id(to));
        Clusters.ok(from, "CLUSTER", "SETSLOT", slot, "NODE", Clusters.id(to));
    }
}
