package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitAgreement;
import static dev.redshank.e2e.cluster.Clusters.awaitPrimary;
import static dev.redshank.e2e.cluster.Clusters.awaitReplicaOf;
import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Lan;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Three shards on hosts of their own. The first has a replica, and the faults are laid on that pair. */
class PartitionIT {
    private static final int TIMEOUT_MS = 1000;

    /** In the first of three shards. */
    private static final String KEY = "{b}list";

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Lan lan;
    private static List<Server> nodes;
    private Server primary;
    private Server replica;

    @BeforeAll
    static void form() {
        lan = new Lan(SERVERS);
        nodes = Stream.generate(
                        () -> lan.create(Product.REDSHANK, Clusters.arguments()).launch())
                .limit(4)
                .toList();
        Clusters.join(3, nodes, lan.ip(nodes.getFirst()));
        nodes.forEach(node -> ok(node, "CONFIG", "SET", "cluster-node-timeout", TIMEOUT_MS));
    }

    @AfterAll
    static void removeHosts() {
        if (lan != null) {
            lan.close();
        }
    }

    @BeforeEach
    void startFromOneElement() {
        heal();
        primary.call("DEL", KEY);
        primary.call("RPUSH", KEY, "before");
        awaitReplicaOf(replica, primary);
    }

    @Test
    void aPrimaryInTheMinorityStopsTakingWritesAndReturnsAsAReplica() {
        Server isolated = primary;
        lan.isolate(isolated);
        eventually(() ->
                assertThat(isolated.call("RPUSH", KEY, "doomed").toString()).startsWith("-CLUSTERDOWN"));
        eventually(() -> assertThat(replica.call("RPUSH", KEY, "after")).hasToString(":2"));
        assertThat(isolated.call("LLEN", KEY).toString()).startsWith("-CLUSTERDOWN");

        heal();
        assertThat(replica).isEqualTo(isolated);
        assertThat(elements(primary)).containsExactly("before", "after").isEqualTo(elements(replica));
    }

    @Test
    void aFirewallThatResetsIsNotTakenForACrash() {
        Server hidden = primary;
        nodes.forEach(node -> ok(node, "CONFIG", "SET", "cluster-node-timeout", 3_600_000));
        try {
            lan.reset(hidden);
            // A link is found broken only when something is sent on it.
            nodes.forEach(node -> node.call("PUBLISH", "channel", "message"));

            eventually(() -> assertThat(hidden.call("LLEN", KEY).toString()).startsWith("-CLUSTERDOWN"));
            assertThat(replica.info("role")).isEqualTo("slave");
        } finally {
            nodes.forEach(node -> ok(node, "CONFIG", "SET", "cluster-node-timeout", TIMEOUT_MS));
        }
        eventually(() -> assertThat(replica.call("RPUSH", KEY, "after")).hasToString(":2"));
        assertThat(hidden.call("RPUSH", KEY, "doomed").toString()).startsWith("-CLUSTERDOWN");
    }

    @Test
    void aLinkThatFailsInOneDirectionCausesSuspicionButNoFailover() {
        Server observer = nodes.get(1);
        Server watched = primary;
        String id = id(watched);
        lan.cut(watched, observer);
        eventually(() -> assertThat(
                        replica.call("CLUSTER", "COUNT-FAILURE-REPORTS", id).number())
                .isOne());
        assertThat(watched.call("RPUSH", KEY, "during")).hasToString(":2");

        lan.heal();
        lan.cutDials(observer, watched);
        eventually(() -> assertThat(observer.call("CLUSTER", "NODES").text().lines())
                .anyMatch(line -> line.startsWith(id) && line.contains("disconnected")));
        assertThat(watched.call("RPUSH", KEY, "later")).hasToString(":3");

        heal();
        assertThat(primary).isEqualTo(watched);
        assertThat(elements(replica)).containsExactly("before", "during", "later");
    }

    @Test
    void aPrimaryThatNobodyHearsIsReplacedAndStopsServing() {
        Server mute = primary;
        nodes.forEach(node -> lan.cut(mute, node));
        awaitPrimary(replica);
        eventually(() -> assertThat(mute.call("LLEN", KEY).toString()).matches("-(CLUSTERDOWN|MOVED) .*"));

        heal();
        assertThat(replica).isEqualTo(mute);
        assertThat(elements(replica)).containsExactly("before");
    }

    @Test
    void flappingEndsWithOneOwnerThatHasEveryReplicatedWrite() throws InterruptedException {
        RandomGenerator random = new SplittableRandom(1);
        List<String> replicated = new ArrayList<>();
        List<Server> pair = List.of(primary, replica);
        for (int flap = 0; flap < 6; flap++) {
            lan.isolate(pair.get(flap % 3 / 2));
            // The length of the fault is the input here, not a wait for an outcome.
            Thread.sleep(random.nextInt(TIMEOUT_MS / 2, 2 * TIMEOUT_MS));
            lan.heal();
            for (int i = 0; i < 6; i++) {
                String element = flap + ":" + i;
                if (appendsToBoth(pair.get(i % 2), element)) {
                    replicated.add(element);
                }
            }
        }
        heal();
        assertThat(replicated).isNotEmpty();
        assertThat(elements(primary)).containsSubsequence(replicated).isEqualTo(elements(replica));
    }

    private static boolean appendsToBoth(Server node, String element) {
        try (Wire wire = node.connect()) {
            return wire.call("RPUSH", KEY, element).toString().startsWith(":")
                    && wire.call("WAIT", 1, 150).toString().equals(":1");
        }
    }

    /** Lifts all faults, and finds who is what afterwards. */
    private void heal() {
        lan.heal();
        awaitAgreement(nodes);
        boolean swapped = nodes.get(3).info("role").equals("master");
        primary = nodes.get(swapped ? 3 : 0);
        replica = nodes.get(swapped ? 0 : 3);
        awaitReplicaOf(replica, primary);
    }

    private static List<String> elements(Server node) {
        try (Wire wire = node.connect()) {
            wire.call("READONLY");
            return wire.call("LRANGE", KEY, 0, -1).texts();
        }
    }
}
