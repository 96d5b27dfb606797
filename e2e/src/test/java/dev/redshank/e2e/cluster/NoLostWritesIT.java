package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitAgreement;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Lan;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Clients append to lists while {@link Havoc} kills, stops, cuts off and reshards. {@code make soak} runs it for longer. */
class NoLostWritesIT {
    private static final int FAILOVERS = Integer.getInteger("redshank.failovers", 3);
    private static final long SEED = Long.getLong("redshank.seed", 1);
    private static final int SHARDS = 3;

    /** Only the first shard has two replicas, unless the run is long enough to be worth nine processes. */
    private static final int STRUCK_SHARDS = FAILOVERS > 10 ? SHARDS : 1;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void durableModeLosesNothingAndInventsNothing() {
        Appenders.Verdict verdict = run(Product.REDSHANK, FAILOVERS, "--sync-replicas", "1");

        assertThat(verdict.lost()).as("lost").isEmpty();
        assertThat(verdict.invented()).as("invented").isEmpty();
        assertThat(verdict.doubled()).as("doubled").isEmpty();
    }

    @Test
    void theSameFaultsMakeRedisLoseWrites() {
        assertThat(run(Product.REDIS, Math.ceilDiv(FAILOVERS, 10)).lost()).isNotEmpty();
    }

    private static Appenders.Verdict run(Product product, int wanted, String... more) {
        try (Lan lan = new Lan(SERVERS)) {
            String[] arguments = Clusters.arguments(Stream.concat(
                            Stream.of(
                                    "--cluster-allow-replica-migration", "no", "--cluster-require-full-coverage", "no"),
                            Stream.of(more))
                    .toArray(String[]::new));
            List<Server> nodes = Stream.generate(
                            () -> lan.create(product, arguments).launch())
                    .limit(2 * SHARDS + STRUCK_SHARDS)
                    .toList();
            Clusters.join(SHARDS, nodes, lan.ip(nodes.getFirst()));
            Havoc havoc = new Havoc(lan, nodes, SHARDS, SEED);
            Appenders clients = new Appenders(nodes);
            try (clients) {
                for (int failovers = 0, strikes = 0; failovers < wanted; strikes++) {
                    awaitWhole(nodes, clients);
                    failovers += havoc.strike(strikes / SHARDS % STRUCK_SHARDS) ? 1 : 0;
                }
                awaitWhole(nodes, clients);
            }
            Appenders.Verdict verdict = clients.judge(lists(nodes));
            System.out.printf(
                    "%s: %d failovers, %d writes acknowledged, %d lost%n",
                    product, wanted, verdict.acknowledged(), verdict.lost().size());
            return verdict;
        }
    }

    private static void awaitWhole(List<Server> nodes, Appenders clients) {
        nodes.forEach(node -> ok(node, "CONFIG", "SET", "cluster-node-timeout", 1000));
        awaitAgreement(nodes);
        for (Server node : nodes) {
            eventually(() -> assertThat(node.call("INFO", "replication").text())
                    .doesNotContain("master_link_status:down", "sync_replicas_vouches:0"));
        }
        int wanted = clients.acknowledged() + 50;
        eventually(() -> assertThat(clients.acknowledged()).isGreaterThan(wanted));
    }

    private static Map<String, List<Long>> lists(List<Server> nodes) {
        Map<String, List<Long>> lists = new HashMap<>();
        for (String key : Appenders.KEYS) {
            eventually(() -> assertThat(nodes.stream()
                            .map(node -> node.call("LRANGE", key, 0, -1))
                            .filter(reply -> reply.type() == '*')
                            .toList())
                    .singleElement()
                    .satisfies(reply -> lists.put(
                            key, reply.texts().stream().map(Long::valueOf).toList())));
        }
        return lists;
    }
}
