package dev.redshank.sentinel;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Points the other replicas at a promoted one, {@code parallel-syncs} at a time, since a replica may not serve while it syncs. */
final class ReplicaReconfiguration {
    /** SENTINEL REPLICAS shows these names, in lower case, as flags. */
    enum Progress {
        RECONF_SENT,
        RECONF_INPROG,
        RECONF_DONE
    }

    private final SentinelContext context;
    private final MonitoredGroup group;
    private final Map<ServerInstance, Progress> progress = new HashMap<>();

    ReplicaReconfiguration(SentinelContext context, MonitoredGroup group) {
        this.context = context;
        this.group = group;
    }

    Optional<Progress> of(ServerInstance replica) {
        return Optional.ofNullable(progress.get(replica));
    }

    /** Returns whether every replica that is up is done. */
    boolean advance(ServerInstance promoted) {
        List<ServerInstance> others = others(promoted);
        others.forEach(replica -> observe(replica, promoted));
        List<ServerInstance> open = others.stream()
                .filter(replica -> !replica.isDown() && progress.get(replica) != Progress.RECONF_DONE)
                .toList();
        long syncing = open.stream().filter(progress::containsKey).count();
        for (ServerInstance replica : open) {
            if (syncing < group.options.parallelSyncs && tell(replica, promoted, "+slave-reconf-sent")) {
                syncing++;
            }
        }
        return open.isEmpty();
    }

    /** Reconfigures all remaining replicas at once, for when the failover has timed out. */
    void tellTheRest(ServerInstance promoted) {
        others(promoted).forEach(replica -> tell(replica, promoted, "+slave-reconf-sent-be"));
    }

    private List<ServerInstance> others(ServerInstance promoted) {
        return group.replicas.stream()
                .filter(replica -> !replica.equals(promoted))
                .toList();
    }

    private boolean tell(ServerInstance replica, ServerInstance promoted, String event) {
        if (progress.containsKey(replica) || !replica.canBeReconfigured()) {
            return false;
        }
        replica.follow(promoted);
        move(replica, Progress.RECONF_SENT, event);
        return true;
    }

    private void observe(ServerInstance replica, ServerInstance promoted) {
        if (progress.get(replica) == Progress.RECONF_SENT) {
            if (replica.follows(promoted)) {
                move(replica, Progress.RECONF_INPROG, "+slave-reconf-inprog");
            } else if (context.since(replica.reconfiguredAtMs) > context.ms(Timing.SLAVE_RECONF_TIMEOUT)) {
                move(replica, Progress.RECONF_DONE, "-slave-reconf-sent-timeout");
            }
        }
        if (progress.get(replica) == Progress.RECONF_INPROG && replica.report.linkIsUp) {
            move(replica, Progress.RECONF_DONE, "+slave-reconf-done");
        }
    }

    private void move(ServerInstance replica, Progress next, String event) {
        progress.put(replica, next);
        context.events.notice(event, replica);
    }
}
