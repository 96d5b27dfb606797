package dev.redshank.e2e.support;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;

/** Sets up and waits for replication between any two servers. */
public final class Replicas {
    private Replicas() {}

    public static void attach(Server replica, Server primary) {
        if (primary.product() != Product.REDSHANK) {
            primary.call("CONFIG", "SET", "repl-diskless-sync-delay", 0);
        }
        assertThat(replica.call("REPLICAOF", Server.HOST, primary.port())).hasToString("+OK");
        awaitSync(replica, primary);
    }

    public static void awaitSync(Server replica, Server primary) {
        eventually(() -> assertThat(Wire.fields(replica.call("INFO", "replication")))
                .containsEntry("master_link_status", "up")
                .containsEntry("master_replid", primary.info("master_replid"))
                .containsEntry("slave_repl_offset", primary.info("master_repl_offset")));
    }

    public static void assertSameData(Server copy, Server original) {
        Map<String, String> expected = Contents.of(original.connect());
        assertThat(expected).isNotEmpty();
        Contents.assertEqual(Contents.of(copy.connect()), expected, "the data of " + copy);
    }
}
