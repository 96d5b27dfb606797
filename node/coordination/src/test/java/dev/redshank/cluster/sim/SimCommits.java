package dev.redshank.cluster.sim;

import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.topology.NodeId;
import java.util.HashMap;
import java.util.Map;

/** What the node's data path does in durable mode: acknowledgements travel, and the leader says what they commit. */
final class SimCommits {
    private final Simulation simulation;
    private final SimProcess process;
    private final Map<NodeId, Long> acknowledged = new HashMap<>();
    private int demotions;
    private boolean wasReplica;

    SimCommits(Simulation simulation, SimProcess process) {
        this.simulation = simulation;
        this.process = process;
    }

    /** After every input to the protocol. */
    void update() {
        Leadership leadership = process.protocol.leadership();
        SimData data = process.data;
        boolean isReplica = data.upstreamIp != null;
        data.linkUp &= leadership.mayFollowPrimary();
        data.waitsToLead = leadership.isWaitingToLead();
        if (isReplica && !wasReplica) {
            demotions++;
            acknowledged.clear();
        }
        wasReplica = isReplica;
        LeaderState leader = leadership.leaderState();
        if (!leadership.isOn()) {
            data.committed = Long.MAX_VALUE;
        } else if (isReplica || data.committed == Long.MAX_VALUE) {
            data.committed = LeaderState.NOTHING;
        } else if (leader != null) {
            long offset = leader.committedOffset(id -> acknowledged.getOrDefault(id, LeaderState.NOTHING));
            data.committed = Math.max(data.committed, offset);
        }
        data.canCommit =
                !leadership.isOn() || (leader != null && leader.hasQuorum() && data.committed > LeaderState.NOTHING);
        simulation.keys.settle(process);
    }

    boolean servesSync() {
        Leadership leadership = process.protocol.leadership();
        return !leadership.isOn() || leadership.leaderState() != null;
    }

    /** It may arrive long after this replica has promised someone else, or has died. */
    void acknowledgeTo(SimProcess primary) {
        if (!primary.protocol.leadership().isOn()) {
            return;
        }
        NodeId id = process.node.myself().id();
        long offset = process.data.offset;
        int link = primary.commits.demotions;
        boolean stalls = simulation.random.nextDouble() < simulation.network.stallRate;
        simulation.scheduler.after(
                simulation.random.nextLong(1, stalls ? Simulation.TIMEOUT_MS : 4),
                () -> primary.input(_ -> {
                    if (link == primary.commits.demotions) {
                        primary.commits.acknowledged.merge(id, offset, Math::max);
                    }
                }));
    }

    /** Whether it has made up for its last restart. */
    boolean hasItsCopy() {
        Leadership leadership = process.protocol.leadership();
        return leadership.isOn() ? leadership.copy().isCaughtUp() : process.data.offset > 0;
    }
}
