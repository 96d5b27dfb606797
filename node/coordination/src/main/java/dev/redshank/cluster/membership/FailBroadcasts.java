package dev.redshank.cluster.membership;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Topology;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Broadcasts FAIL messages. Many nodes find a failure at the same moment, and in a large cluster their broadcasts would
 * swamp the bus. So each node waits a random time there, and sends nothing if another's FAIL arrives first.
 */
final class FailBroadcasts {
    private static final long WAIT_PER_PEER_MS = 5;

    /** A wait shorter than a tick is skipped, so a cluster of up to 20 nodes broadcasts at once. */
    private static final long SHORTEST_WAIT_MS = 100;

    private final ClusterContext context;
    private final Messenger messenger;
    private final Map<ClusterMember, Long> dueAtMs = new LinkedHashMap<>();

    FailBroadcasts(ClusterContext context, Messenger messenger) {
        this.context = context;
        this.messenger = messenger;
    }

    void schedule(ClusterMember failed) {
        Topology topology = context.topology();
        Body fail = new Body.Fail(failed.id());
        long waitMs =
                WAIT_PER_PEER_MS * context.random().nextInt(topology.peers().size());
        if (waitMs < SHORTEST_WAIT_MS) {
            messenger.broadcast(fail, 0);
        } else {
            dueAtMs.put(failed, context.nowMs() + waitMs);
            topology.replicasOf(failed).forEach(replica -> messenger.send(replica, fail));
        }
    }

    void onHeard(ClusterMember failed) {
        dueAtMs.remove(failed);
    }

    void tick() {
        for (ClusterMember member : List.copyOf(dueAtMs.keySet())) {
            if (dueAtMs.getOrDefault(member, Long.MAX_VALUE) <= context.nowMs()) {
                dueAtMs.remove(member);
                if (member.isFailed()) {
                    messenger.broadcast(new Body.Fail(member.id()), 0);
                }
            }
        }
    }
}
