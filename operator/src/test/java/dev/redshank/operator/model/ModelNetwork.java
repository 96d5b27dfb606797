package dev.redshank.operator.model;

import dev.redshank.operator.topology.NodeInfo.Link;
import dev.redshank.operator.topology.PeerView;
import dev.redshank.operator.topology.SyncRefusal;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** What nodes do among themselves, with no operator: gossip, replicate and elect. */
final class ModelNetwork {
    /** A replica that has been cut off for longer does not stand for election. */
    private static final int VALIDITY_TICKS = 30;

    private final Collection<ModelNode> nodes;
    private long currentEpoch;

    /** The collection is a live view of the nodes that have a volume. */
    ModelNetwork(Collection<ModelNode> nodes) {
        this.nodes = nodes;
    }

    Optional<ModelNode> find(String id) {
        return nodes.stream().filter(node -> node.id.equals(id)).findFirst();
    }

    long nextEpoch() {
        return ++currentEpoch;
    }

    /** Each thing that could happen now does so if {@code chance} says yes. */
    void tick(BooleanSupplier chance) {
        for (ModelNode node : nodes) {
            if (chance.getAsBoolean()) {
                broadcast(node);
            }
        }
        for (ModelNode node : nodes) {
            node.downTicks = node.link == Link.DOWN ? node.downTicks + 1 : 0;
            if (node.running && node.primaryId != null && chance.getAsBoolean()) {
                syncOrStand(node);
            }
        }
        replicate();
    }

    void broadcast(ModelNode sender) {
        for (ModelNode receiver : nodes) {
            if (sender.canReach(receiver) && receiver.peers.containsKey(sender.id)) {
                if (sender.primaryId == null && receiver.primaryId == null && sender.epoch == receiver.epoch) {
                    sender.epoch = nextEpoch();
                }
                receiver.hear(sender.self());
                sender.hear(receiver.self());
            }
        }
    }

    /** Streams writes over the links that are up, and notices those that broke. */
    void replicate() {
        for (ModelNode replica : nodes) {
            if (replica.link == Link.UP) {
                source(replica).ifPresentOrElse(replica::copyKeysOf, () -> replica.link = Link.DOWN);
            }
        }
    }

    private Optional<ModelNode> source(ModelNode replica) {
        return find(replica.primaryId).filter(primary -> replica.canReach(primary) && primary.primaryId == null);
    }

    private void syncOrStand(ModelNode replica) {
        if (!replica.refusal.equals(SyncRefusal.NONE)) {
            return;
        }
        if (source(replica).isPresent()) {
            replica.link = Link.UP;
        } else if (replica.link == Link.DOWN
                && replica.downTicks <= VALIDITY_TICKS
                && find(replica.primaryId).filter(node -> node.running).isEmpty()
                && hasMajority(replica)) {
            promote(replica);
        }
    }

    boolean hasMajority(ModelNode candidate) {
        List<PeerView> voters = candidate.peers.values().stream()
                .filter(peer -> !peer.slots().isEmpty())
                .toList();
        long votes = voters.stream()
                .filter(voter -> find(voter.id()).filter(candidate::canReach).isPresent())
                .count();
        return votes * 2 > voters.size();
    }

    /** As in Redis, a replica inherits the slots that it believes its primary has, and cannot stand if there are none. */
    void promote(ModelNode replica) {
        PeerView primary = replica.peers.get(replica.primaryId);
        if (primary.slots().isEmpty()) {
            return;
        }
        replica.slots = primary.slots();
        replica.peers.put(primary.id(), ModelNode.without(primary, primary.slots()));
        replica.follow(null);
        replica.epoch = nextEpoch();
        broadcast(replica);
    }
}
