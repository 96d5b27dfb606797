package dev.redshank.rig;

import java.util.stream.Stream;

/** Sets up and waits for replication between the nodes of a {@link Rig}. */
public final class Following {
    private Following() {}

    /** Starts a replica of the primary, and waits until it has caught up. */
    public static RigNode startReplica(Rig rig, RigNode primary, String... directives) {
        RigNode replica =
                rig.start(Stream.concat(Stream.of("replicaof 127.0.0.1 " + primary.port()), Stream.of(directives))
                        .toArray(String[]::new));
        awaitCaughtUp(rig, replica, primary);
        return replica;
    }

    public static void awaitCaughtUp(Rig rig, RigNode downstream, RigNode upstream) {
        rig.await(
                "the replica to catch up",
                () -> "up".equals(downstream.info("master_link_status"))
                        && downstream.info("master_replid").equals(upstream.info("master_replid"))
                        && downstream.info("slave_repl_offset").equals(upstream.info("master_repl_offset")));
    }
}
