package dev.redshank.rig;

import static dev.redshank.rig.ClusterViews.myself;
import static dev.redshank.rig.ClusterViews.topology;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What must hold of the cluster protocol in every message and after every turn, whatever the faults. */
public final class ProtocolInvariants {
    private static final String WON = "Won the election of epoch ";

    private record Vote(NodeId voter, long epoch) {}

    private record Win(NodeId shard, long epoch) {}

    private final Set<Vote> votes = new HashSet<>();
    private final Set<Win> wins = new HashSet<>();
    private final Set<NodeId> grantedMoves = new HashSet<>();
    private final Map<NodeId, Long> spokenEpochs = new HashMap<>();
    private final Map<RigNode, Integer> logLinesRead = new HashMap<>();

    /** Becomes the rig's listener of turns and of bus messages. */
    public ProtocolInvariants(Rig rig) {
        rig.onBusMessage(this::checkMessage);
        rig.onHeartbeat(this::checkMessage);
        rig.afterEachTurn(this::checkTurn);
    }

    /** How many elections have been won. */
    public int elections() {
        return wins.size();
    }

    /** How many atomic moves have been granted. */
    public int handOvers() {
        return grantedMoves.size();
    }

    /** For a test that listens to the turns itself, and so has to pass them on. */
    public void checkTurn(RigNode node) {
        if (node.process().cluster().topology().isEmpty()) {
            return;
        }
        ClusterMember myself = myself(node);
        check(myself.isPrimary() || myself.slotCount() == 0, node, "owns slots as a replica");
        check(myself.configEpoch() <= topology(node).currentEpoch(), node, "is ahead of its current epoch");
        check(!myself.isPrimary() || !node.process().replication().isReplica(), node, "replicates as a primary");
        List<String> log = node.log();
        for (String line : log.subList(logLinesRead.getOrDefault(node, 0), log.size())) {
            if (line.startsWith(WON)) {
                Win win = new Win(myself.shardId(), Long.parseLong(line.substring(WON.length())));
                check(wins.add(win), node, "won an epoch that was already won");
            }
        }
        logLinesRead.put(node, log.size());
    }

    private void checkMessage(RigNode node, Message message) {
        NodeId sender = message.header().sender();
        long epoch = message.header().currentEpoch();
        Long spoken = spokenEpochs.put(sender, epoch);
        if (spoken == null || spoken != epoch) {
            check(spoken == null || spoken < epoch, node, "let its epoch fall");
            check(stored(node, "currentEpoch") >= epoch, node, "sent an epoch before storing it");
        }
        if (message.body() instanceof Body.Handoff step && step.kind() == Body.Handoff.Kind.GRANT) {
            grantedMoves.add(step.move());
        }
        if (message.body() == Body.Signal.VOTE) {
            check(stored(node, "lastVoteEpoch") >= epoch, node, "sent a vote before storing it");
            check(votes.add(new Vote(sender, epoch)), node, "voted twice in one epoch");
        }
    }

    /** Reads one variable of nodes.conf. Parsing the whole file for each new epoch would slow a large cluster down. */
    private static long stored(RigNode node, String name) {
        String file = node.read(ClusterViews.NODES_FILE);
        return Long.parseLong(file.substring(file.lastIndexOf(name)).split("\\s", 3)[1]);
    }

    private static void check(boolean holds, RigNode node, String violation) {
        if (!holds) {
            throw new AssertionError(node.port() + " " + violation);
        }
    }
}
