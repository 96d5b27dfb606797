package dev.redshank.cluster.sim;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** What must hold after every event, whatever the faults. */
final class Invariants {
    private record VoteKey(NodeId voter, long epoch) {}

    private record ShardEpoch(NodeId shard, long epoch) {}

    private final Simulation simulation;
    private final Set<VoteKey> votesCast = new HashSet<>();
    private final Map<ShardEpoch, SimNode> winners = new HashMap<>();
    private final Map<NodeId, Long> spokenEpochs = new HashMap<>();

    private final Set<NodeId> grants = new HashSet<>();

    Invariants(Simulation simulation) {
        this.simulation = simulation;
    }

    void onSend(SimNode node, Message message) {
        Header header = message.header();
        long epoch = header.currentEpoch();
        check(stored(node, "currentEpoch") >= epoch, node, "sent an epoch before storing it");
        check(spokenEpochs.getOrDefault(header.sender(), 0L) <= epoch, node, "let its epoch fall");
        spokenEpochs.put(header.sender(), epoch);
        if (message.body() instanceof Body.Handoff step && step.kind() == Body.Handoff.Kind.GRANT) {
            grants.add(step.move());
        }
        if (message.body() == Body.Signal.VOTE) {
            check(stored(node, "lastVoteEpoch") >= epoch, node, "sent a vote before storing it");
            check(votesCast.add(new VoteKey(header.sender(), epoch)), node, "voted twice in one epoch");
        }
    }

    void afterEvent(SimNode node, boolean wasReplica) {
        ClusterMember myself = node.myself();
        check(myself.isPrimary() || myself.slotCount() == 0, node, "owns slots as a replica");
        check(myself.configEpoch() <= node.topology().currentEpoch(), node, "is ahead of its current epoch");
        check(!myself.isPrimary() || node.process.data.upstreamIp == null, node, "replicates as a primary");
        if (wasReplica && myself.isPrimary()) {
            SimNode rival = winners.put(new ShardEpoch(myself.shardId(), myself.configEpoch()), node);
            check(rival == null, node, "won an epoch that was already won");
        }
    }

    /** How many elections have been won. */
    int elections() {
        return winners.size();
    }

    /** How many atomic moves have been granted. */
    int handOvers() {
        return grants.size();
    }

    private static long stored(SimNode node, String name) {
        int start = node.disk.lastIndexOf(name) + name.length() + 1;
        int end = start;
        while (end < node.disk.length() && Character.isDigit(node.disk.charAt(end))) {
            end++;
        }
        return node.disk.isEmpty() ? -1 : Long.parseLong(node.disk, start, end, 10);
    }

    private void check(boolean holds, SimNode node, String violation) {
        simulation.check(holds, () -> node + " " + violation);
    }
}
