package dev.redshank.cluster.core;

import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.log.Log;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** What the components of the protocol share: the topology, the environment and the effects not yet collected. */
public final class ClusterContext {
    private final Topology topology;
    private final ProtocolEnvironment environment;
    private final Queue<ClusterEffect> effects = new ArrayDeque<>();
    private final MoveRecords moveRecords;
    private boolean announcementDue;

    public ClusterContext(Topology topology, ProtocolEnvironment environment) {
        this.topology = topology;
        this.environment = environment;
        this.moveRecords = new MoveRecords(this);
    }

    public Topology topology() {
        return topology;
    }

    public ClusterMember myself() {
        return topology.myself();
    }

    public @Nullable ClusterMember myPrimary() {
        return topology.primaryOf(topology.myself());
    }

    public ProtocolSettings settings() {
        return environment.settings();
    }

    public long nodeTimeoutMs() {
        return environment.settings().nodeTimeoutMs();
    }

    public long nowMs() {
        return environment.clock().nowMs();
    }

    public long elapsedMs(long sinceMs) {
        return nowMs() - sinceMs;
    }

    public long unixOffsetMs() {
        return environment.clock().unixOffsetMs();
    }

    public RandomGenerator random() {
        return environment.random();
    }

    public LocalData data() {
        return environment.data();
    }

    public MoveRecords moveRecords() {
        return moveRecords;
    }

    public Log log() {
        return environment.log();
    }

    public void emit(ClusterEffect effect) {
        effects.add(effect);
    }

    /** Whether this primary may write to its data, once the effects so far have been carried out. */
    public boolean isWritable() {
        return data().isWritable() && effects.stream().noneMatch(ClusterEffect.PauseWrites.class::isInstance);
    }

    public @Nullable ClusterEffect pollEffect() {
        return effects.poll();
    }

    /** Asks that every peer be told this node's state once the current input is handled. */
    public void announce() {
        announcementDue = true;
    }

    public boolean takeAnnouncement() {
        boolean due = announcementDue;
        announcementDue = false;
        return due;
    }
}
