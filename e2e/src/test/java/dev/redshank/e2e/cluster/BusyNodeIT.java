package dev.redshank.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A node that works on one long command keeps its place in the cluster for a stated time. One that hangs does not. */
class BusyNodeIT {
    private static final int NODE_TIMEOUT_MS = 1000;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void aBusyPrimaryIsReplacedOnlyAfterTheBusyTimeout() {
        // The voters are Redis and Redshank, and the replica is the last.
        List<Server> nodes =
                Clusters.form(SERVERS, 3, Product.REDSHANK, Product.REDIS, Product.REDSHANK, Product.REDSHANK);
        Server busy = nodes.getFirst();
        nodes.forEach(node -> Clusters.ok(node, "CONFIG", "SET", "cluster-node-timeout", NODE_TIMEOUT_MS));
        String script = "local function now() local t = redis.call('time') return t[1] * 1000 + t[2] / 1000 end"
                + " local start = now() while now() < start + ARGV[1] do end return 1";

        assertThat(busy.call("EVAL", script, 0, 3 * NODE_TIMEOUT_MS).number()).isOne();
        String id = Clusters.id(busy);
        assertThat(nodes).allSatisfy(node -> assertThat(node.log()).doesNotContain(id + " may be down", "as failing"));
        assertThat(busy.info("role")).isEqualTo("master");

        Clusters.ok(busy, "CONFIG", "SET", "cluster-busy-timeout", NODE_TIMEOUT_MS);
        busy.connect().send("EVAL", "while true do end", 0).flush();
        Clusters.awaitPrimary(nodes.getLast());
        busy.kill();
    }

    @Test
    void publishedMessagesDoNotFillTheHeapOfABusyNode() {
        List<Server> nodes = Clusters.join(
                2,
                Stream.generate(() -> SERVERS.create(
                                        Product.REDSHANK, Clusters.arguments("--busy-reply-threshold", "10"))
                                .withJavaOptions("-Xmx48m")
                                .launch())
                        .limit(2)
                        .toList());
        Server busy = nodes.getLast();
        Wire listener = busy.connect();
        listener.run("SUBSCRIBE last");
        busy.connect().send("EVAL", "while true do end", 0).flush();
        busy.awaitLog("Slow script");
        String message = "x".repeat(700_000);

        nodes.getFirst()
                .connect()
                .pipeline(Stream.generate(() -> List.of("PUBLISH", "channel", message))
                        .limit(120));
        nodes.getFirst().call("PUBLISH", "last", "end");
        Clusters.ok(busy, "SCRIPT", "KILL");

        assertThat(listener.read().texts()).containsExactly("message", "last", "end");
    }
}
