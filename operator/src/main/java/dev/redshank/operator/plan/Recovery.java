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
 * Replaces lost primaries. Nodes hold their own elections, so these rules act only where no election is possible, and
 * never merely because a primary does not answer the operator.
 */
final class Recovery {
    /** With fewer primaries than this, the loss of one leaves no majority to elect its successor. */
    private static final int MIN_PRIMARIES_TO_ELECT = 3;

    /**
     * An election takes a second or two. After this long something is barring it, such as the replica validity factor.
     */
    private static final long ELECTION_SECONDS = 15;

    private Recovery() {}

    static Optional<Step> replaceLostPrimary(Topology topology) {
        return topology.absentOwners().stream()
                .map(id -> replace(topology, id))
                .min(Comparator.comparing(step -> step instanceof Step.Idle));
    }

    private static Step replace(Topology topology, String id) {
        List<Node> followers = topology.followers(id);
        Node heir = followers.stream()
                .filter(node -> !node.failedToApply())
                .max(Comparator.comparingLong(
                                (Node node) -> node.vitals().commitment().round())
                        .thenComparingLong(node -> node.vitals().offset()))
                .orElse(null);
        if (heir == null && !followers.isEmpty()) {
            return withoutSoundReplica(topology, followers.getFirst());
        }
        if (heir == null) {
            return topology.silentPods().isEmpty()
                    ? onceLossIsAccepted(topology, topology.slotsOf(id), Membership.forget(topology, id))
                    : waitFor(topology, topology.silentPods().getFirst());
        }
        List<Pod> suspects = topology.silentPods(heir.shard());
        Step step = suspects.isEmpty()
                ? succeedVanishedPrimary(topology, id, heir)
                : succeedStoppedPrimary(topology, id, heir, suspects);
        boolean durable =
                topology.goal().syncReplicas() > 0 || heir.vitals().commitment().isOn();
        return durable && step instanceof Step.Promote promote ? keepingEveryWrite(topology, id, promote) : step;
    }

    private static Step withoutSoundReplica(Topology topology, Node replica) {
        List<Pod> suspects = topology.silentPods(replica.shard());
        if (!suspects.isEmpty()) {
            return waitFor(topology, suspects.getFirst());
        }
        return new Step.Blocked(
                "NoSoundReplica",
                "The primary of shard " + replica.shard() + " is gone, and " + replica.name()
                        + " cannot be promoted, because it failed to apply a write. Restore the lost volume. Or copy what you"
                        + " need from the replica, delete its PersistentVolumeClaim and its pod, and accept the loss");
    }

    /**
     * Makes a promotion safe for durable mode. FORCE and TAKEOVER skip the proof that the replica has every
     * acknowledged write, so they need the accept-data-loss annotation.
     */
    private static Step keepingEveryWrite(Topology topology, String id, Step.Promote promote) {
        Node heir = promote.replica();
        if (topology.quorums().canProve(heir)) {
            return promote.how() == Step.Promotion.TAKEOVER && hasFailed(heir, id)
                    ? new Step.Promote(heir, Step.Promotion.SAFE_TAKEOVER)
                    : new Step.Wait(
                            "WaitingForElection", "Waiting for shard " + heir.shard() + " to replace its primary");
        }
        if (topology.goal().acceptsDataLoss()) {
            return promote;
        }
        return new Step.Blocked(
                "WritesUnproven",
                "Too few members of shard " + heir.shard() + " are left to show that " + heir.name()
                        + " has every acknowledged write. Bring its pods back, or annotate this resource with "
                        + RedisCluster.ACCEPT_DATA_LOSS + "=true to promote it anyway");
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
        int primaries = topology.voterCount();
        long failed = topology.absentOwners().stream()
                .filter(owner -> hasFailed(heir, owner))
                .count();
        boolean majorityLost = failed * 2 >= primaries;
        boolean cannotReturn = suspects.stream().allMatch(pod -> pod.fault() == Pod.Fault.DAMAGED);
        boolean allowed = primaries < MIN_PRIMARIES_TO_ELECT
                || cannotReturn
                || topology.goal().allowsTakeover();
        boolean safe = hasFailed(heir, id) && cannotServe(topology, heir, suspects);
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

    /**
     * Whether the old primary can no longer serve: its pod has stopped, or it is a cluster's only primary, whose lease
     * ends before its successor's begins. See {@link Witness}.
     */
    private static boolean cannotServe(Topology topology, Node heir, List<Pod> suspects) {
        if (suspects.stream().allMatch(Pod::isConfirmedStopped)) {
            return heir.vitals().link() == Vitals.Link.DOWN;
        }
        // A pod made from another template may run a release that does not support leases.
        return topology.voterCount() == 1
                && heir.vitals().lease().isPresent()
                && heir.vitals().link() != Vitals.Link.NEVER_UP
                && suspects.stream()
                        .allMatch(pod -> pod.outdated() == heir.pod().outdated());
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
