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

    /** An election takes a second or two. One that has not happened by now is barred, as by the replica's validity limit. */
    private static final long ELECTION_SECONDS = 15;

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
        return succeedStoppedPrimary(topology, id, heir, suspects);
    }

    /** Every pod of the shard answered with another id, so the primary lost its volume and will not be back. */
    private static Step succeedVanishedPrimary(Topology topology, String id, Node heir) {
        boolean majority = topology.owners().size() > topology.absentOwners().size();
        Step promote = new Step.Promote(heir, majority ? Step.Promotion.FORCE : Step.Promotion.TAKEOVER);
        boolean neverHadData =
                heir.vitals().link() == Vitals.Link.NEVER_UP && heir.vitals().keys() == 0;
        return neverHadData ? onceLossIsAccepted(topology, topology.slotsOf(id), promote) : promote;
    }

    private static Step succeedStoppedPrimary(Topology topology, String id, Node heir, List<Pod> suspects) {
        int primaries = topology.owners().size() + topology.absentOwners().size();
        long failed = topology.absentOwners().stream()
                .filter(owner -> hasFailed(heir, owner))
                .count();
        boolean majorityLost = failed * 2 >= primaries;
        boolean cannotReturn = suspects.stream().allMatch(pod -> pod.fault() == Pod.Fault.DAMAGED);
        boolean allowed = primaries < MIN_PRIMARIES_TO_ELECT
                || cannotReturn
                || topology.goal().allowsTakeover();
        boolean safe = suspects.stream().allMatch(Pod::isConfirmedStopped)
                && hasFailed(heir, id)
                && heir.vitals().link() == Vitals.Link.DOWN;
        if (allowed && safe && (majorityLost || heir.vitals().downSeconds() >= ELECTION_SECONDS)) {
            return new Step.Promote(heir, majorityLost ? Step.Promotion.TAKEOVER : Step.Promotion.FORCE);
        }
        if (!majorityLost || primaries < MIN_PRIMARIES_TO_ELECT) {
            return waitFor(topology, suspects.getFirst());
        }
        String remedy = allowed
                ? "A takeover needs a replica that was in sync, and Kubernetes to confirm that the old process is gone"
                : "Bring their pods back, or set spec.recovery.policy to Takeover";
        return new Step.Blocked(
                "QuorumLost",
                failed + " of " + primaries + " primaries have failed, so no election is possible. " + remedy + ". "
                        + topology.describeSilence(suspects.getFirst()));
    }

    private static boolean hasFailed(Node witness, String id) {
        Peer peer = witness.view().peers().get(id);
        return peer != null && peer.failing();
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
