package dev.redshank.operator.plan;

import dev.redshank.api.RedisCluster;
import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Peer;
import dev.redshank.operator.topology.Pod;
import dev.redshank.operator.topology.Slots;
import dev.redshank.operator.topology.Topology;
import dev.redshank.operator.topology.Vitals;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Nodes elect their own primaries. This steps in only where they cannot, and never on the mere grounds that a primary
 * does not answer us.
 */
final class Recovery {
    /** With fewer primaries than this, the loss of one leaves no majority to elect its successor. */
    private static final int MIN_PRIMARIES_TO_ELECT = 3;

    private Recovery() {}

    static Optional<Step> replaceLostPrimary(Topology topology) {
        return topology.absentOwners().stream()
                .map(id -> replace(topology, id))
                .min(Comparator.comparing(step -> step instanceof Step.Idle));
    }

    private static Step replace(Topology topology, String id) {
        Node heir = topology.followers(id).stream()
                .max(Comparator.comparingLong(node -> node.vitals().offset()))
                .orElse(null);
        if (heir == null) {
            return topology.silentPods().isEmpty()
                    ? onceLossIsAccepted(topology, topology.slotsOf(id), Membership.forget(topology, id))
                    : waitFor(topology, topology.silentPods().getFirst());
        }
        List<Pod> suspects = topology.silentPods(heir.shard());
        if (suspects.isEmpty()) {
            return succeedVanishedPrimary(topology, id, heir);
        }
        return mayTakeOver(topology, id, heir, suspects)
                ? new Step.Promote(heir, Step.Promotion.TAKEOVER)
                : waitFor(topology, suspects.getFirst());
    }

    /** Every pod of the shard answered with another id, so the primary lost its volume and will not be back. */
    private static Step succeedVanishedPrimary(Topology topology, String id, Node heir) {
        boolean majority = topology.owners().size() > topology.absentOwners().size();
        Step promote = new Step.Promote(heir, majority ? Step.Promotion.FORCE : Step.Promotion.TAKEOVER);
        boolean neverHadData =
                heir.vitals().link() == Vitals.Link.NEVER_UP && heir.vitals().keys() == 0;
        return neverHadData ? onceLossIsAccepted(topology, topology.slotsOf(id), promote) : promote;
    }

    private static boolean mayTakeOver(Topology topology, String id, Node heir, List<Pod> suspects) {
        Peer primary = heir.view().peers().get(id);
        return topology.owners().size() + topology.absentOwners().size() < MIN_PRIMARIES_TO_ELECT
                && suspects.stream().allMatch(pod -> pod.state() == Pod.State.STOPPED)
                && primary != null
                && primary.failing()
                && heir.vitals().link() == Vitals.Link.DOWN;
    }

    private static Step waitFor(Topology topology, Pod pod) {
        return new Step.Wait("WaitingForPrimary", "A primary is missing, and " + topology.describeSilence(pod));
    }

    static Step onceLossIsAccepted(Topology topology, Slots lost, Step step) {
        if (topology.goal().acceptsDataLoss()) {
            return step;
        }
        return new Step.Blocked(
                "DataLost",
                "No node holds the keys of " + lost.size()
                        + " slots. Restore the lost volume, or annotate this resource with "
                        + RedisCluster.ACCEPT_DATA_LOSS + "=true to serve them empty");
    }
}
