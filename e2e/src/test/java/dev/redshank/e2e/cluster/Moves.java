package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Starts atomic slot migrations and reads their state. */
final class Moves {
    private static final Set<String> ENDED = Set.of("success", "failed", "cancelled");

    private Moves() {}

    static void start(Server source, Server target, int first, int last) {
        Clusters.ok(source, "CLUSTER", "MIGRATESLOTS", "SLOTSRANGE", first, last, "NODE", Clusters.id(target));
    }

    static void move(Server source, Server target, int first, int last) {
        start(source, target, first, last);
        assertThat(outcome(source)).isEqualTo("success");
    }

    static Map<String, Reply> latest(Server node) {
        return node.call("CLUSTER", "GETSLOTMIGRATIONS").get(0).asMap();
    }

    static void awaitState(Server node, String state) {
        eventually(() -> assertThat(latest(node).get("state").text()).isEqualTo(state));
    }

    /** Waits for the node's latest migration to end, and returns its state and message. */
    static String outcome(Server node) {
        eventually(() -> assertThat(ENDED).contains(latest(node).get("state").text()));
        Map<String, Reply> job = latest(node);
        return (job.get("state").text() + " " + job.get("message").text()).strip();
    }

    static int slotOf(Server node, String key) {
        return (int) node.call("CLUSTER", "KEYSLOT", key).number();
    }

    /** Stops a replica from applying its stream, which keeps any move of its shard from being handed over. */
    static void stall(Server replica) {
        Clusters.ok(replica, "CLIENT", "PAUSE", 120_000, "WRITE");
    }

    static void release(Server replica) {
        Clusters.ok(replica, "CLIENT", "UNPAUSE");
    }

    /** Writes this many strings whose names start with the prefix. */
    static void fill(Server node, String prefix, int count, String value) {
        try (Wire wire = node.connect()) {
            assertThat(wire.pipeline(IntStream.range(0, count).mapToObj(i -> List.of("SET", prefix + i, value + i))))
                    .noneMatch(Reply::isError);
        }
    }

    /** All that the node shows, whether it is a primary or a replica. */
    static Map<String, String> contents(Server node) {
        try (Wire wire = node.connect()) {
            wire.call("READONLY");
            return Contents.of(wire);
        }
    }
}
