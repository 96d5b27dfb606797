package dev.redshank.plugin;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import redis.clients.jedis.Jedis;

/** A manual failover, in which the primary holds its writes until the replica has them all. */
final class ShardFailover {
    private static final Duration TIMEOUT = Duration.ofSeconds(20);
    private static final Duration POLL_PERIOD = Duration.ofMillis(100);

    private final LongSupplier nanoClock;

    ShardFailover(LongSupplier nanoClock) {
        this.nanoClock = nanoClock;
    }

    /** Promotes a replica, and returns a message for the user. The target is a shard's number or a pod's name. */
    String run(ClusterAccess cluster, String target) throws InterruptedException {
        List<String> refusals = new ArrayList<>();
        for (NodePod pod : candidates(cluster, target)) {
            Jedis node;
            try {
                node = cluster.connect(pod);
            } catch (PluginException e) {
                refusals.add(String.valueOf(e.getMessage()));
                continue;
            }
            try (node) {
                InfoReply info = InfoReply.read(node);
                if (info.followsItsPrimary()) {
                    node.clusterFailover();
                    awaitPromotion(pod.name(), () -> InfoReply.read(node).isPrimary());
                    return pod.name() + " is now the primary of shard " + pod.shard();
                }
                refusals.add(pod.name() + (info.isPrimary() ? " is the primary" : " is not in sync with its primary"));
            }
        }
        throw new PluginException("there is no replica to hand over to: " + String.join("; ", refusals));
    }

    private static List<NodePod> candidates(ClusterAccess cluster, String target) {
        if (!target.matches("[0-9]{1,4}")) {
            return List.of(cluster.pod(target));
        }
        List<NodePod> members = cluster.pods().stream()
                .filter(pod -> pod.shard() == Integer.parseInt(target))
                .toList();
        if (members.isEmpty()) {
            throw new PluginException("the cluster has no shard " + target + "; its shards are "
                    + cluster.pods().stream().map(NodePod::shard).distinct().toList());
        }
        return members;
    }

    void awaitPromotion(String pod, BooleanSupplier isPrimary) throws InterruptedException {
        long startNanos = nanoClock.getAsLong();
        while (!isPrimary.getAsBoolean()) {
            if (nanoClock.getAsLong() - startNanos > TIMEOUT.toNanos()) {
                throw new PluginException(pod + " has not been promoted after " + TIMEOUT.toSeconds()
                        + " seconds. It needs the votes of most primaries; `kubectl logs " + pod
                        + "` says more");
            }
            Thread.sleep(POLL_PERIOD);
        }
    }
}
