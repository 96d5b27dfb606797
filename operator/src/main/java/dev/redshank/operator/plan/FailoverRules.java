package dev.redshank.operator.plan;

import dev.redshank.api.RedisCluster;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.topology.NodeInfo;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PeerView;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Replaces lost primaries. Nodes hold their own elections, so these rules act only where no election is possible, and
 * never merely because a primary does not answer the operator.
 */
final class FailoverRules {
    /** With fewer primaries than this, the loss of one leaves no majority to elect its successor. */
    private static final int MIN_PRIMARIES_TO_ELECT = 3;

    /**
     * An election takes a second or two. After this long something is barring it, such as the replica validity factor.
     */
    private static final long ELECTION_SECONDS = 15;

    private FailoverRules() {}

    static Optional<Step> replaceLostPrimary(ObservedTopology topology) {
        return topology.absentOwners().stream()
                .map(id -> replace(topology, id))
                .min(Comparator.comparing(step -> step instanceof Step.Idle));
    }

    private static Step replace(ObservedTopology topology, String id) {
        List<ServerState> replicas = topology.replicasOf(id);
        ServerState candidate = replicas.stream()
                .filter(node -> !node.failedToApply())
                .max(Comparator.comparingLong(
                                (ServerState node) -> node.info().durability().term())
                        .thenComparingLong(node -> node.info().offset()))
                .orElse(null);
        if (candidate == null && !replicas.isEmpty()) {
            return withoutUsableReplica(topology, replicas.getFirst());
        }
        if (candidate == null) {
            return topology.unresponsivePods().isEmpty()
                    ? onceLossIsAccepted(topology, topology.slotsOf(id), MembershipRules.forget(topology, id))
                    : waitFor(topology, topology.unresponsivePods().getFirst());
        }
        List<PodState> unresponsive = topology.unresponsivePods(candidate.shard());
        Step step = unresponsive.isEmpty()
                ? replaceVanishedPrimary(topology, id, candidate)
                : replaceStoppedPrimary(topology, id, candidate, unresponsive);
        boolean durable = topology.desired().syncReplicas() > 0
                || candidate.info().durability().isOn();
        return durable && step instanceof Step.Promote promote ? keepingEveryWrite(topology, id, promote) : step;
    }

    private static Step withoutUsableReplica(ObservedTopology topology, ServerState replica) {
        List<PodState> unresponsive = topology.unresponsivePods(replica.shard());
        if (!unresponsive.isEmpty()) {
            return waitFor(topology, unresponsive.getFirst());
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
    private static Step keepingEveryWrite(ObservedTopology topology, String id, Step.Promote promote) {
        ServerState candidate = promote.replica();
        if (topology.quorums().hasReadQuorum(candidate)) {
            return promote.how() == Step.Promotion.TAKEOVER && hasFailed(candidate, id)
                    ? new Step.Promote(candidate, Step.Promotion.SAFE_TAKEOVER)
                    : new Step.Wait(
                            "WaitingForElection", "Waiting for shard " + candidate.shard() + " to replace its primary");
        }
        if (topology.desired().acceptsDataLoss()) {
            return promote;
        }
        return new Step.Blocked(
                "WritesUnproven",
                "Too few members of shard " + candidate.shard() + " are left to show that " + candidate.name()
                        + " has every acknowledged write. Bring its pods back, or annotate this resource with "
                        + RedisCluster.ACCEPT_DATA_LOSS + "=true to promote it anyway");
    }

    /** Every pod of the shard answered with another id, so the primary lost its volume and will not be back. */
    private static Step replaceVanishedPrimary(ObservedTopology topology, String id, ServerState candidate) {
        boolean majority = topology.owners().size() > topology.absentOwners().size();
        Step promote = new Step.Promote(candidate, majority ? Step.Promotion.FORCE : Step.Promotion.TAKEOVER);
        boolean neverHadData = candidate.info().link() == NodeInfo.Link.NEVER_UP
                && candidate.info().keys() == 0;
        return neverHadData ? onceLossIsAccepted(topology, topology.slotsOf(id), promote) : promote;
    }

    private static Step replaceStoppedPrimary(
            ObservedTopology topology, String id, ServerState candidate, List<PodState> unresponsive) {
        int primaries = topology.voterCount();
        long failed = topology.absentOwners().stream()
                .filter(owner -> hasFailed(candidate, owner))
                .count();
        boolean majorityLost = failed * 2 >= primaries;
        boolean cannotReturn = unresponsive.stream().allMatch(pod -> pod.fault() == PodState.Fault.DAMAGED);
        boolean allowed = primaries < MIN_PRIMARIES_TO_ELECT
                || cannotReturn
                || topology.desired().allowsTakeover();
        boolean safe = hasFailed(candidate, id) && cannotServe(topology, id, candidate, unresponsive);
        if (allowed && safe && (majorityLost || candidate.info().downSeconds() >= ELECTION_SECONDS)) {
            return new Step.Promote(candidate, majorityLost ? Step.Promotion.TAKEOVER : Step.Promotion.FORCE);
        }
        if (!majorityLost || primaries < MIN_PRIMARIES_TO_ELECT) {
            return waitFor(topology, unresponsive.getFirst());
        }
        String remedy = allowed
                ? "A takeover needs a replica that was in sync, and Kubernetes to confirm that the old process is gone"
                : "Bring their pods back, or set spec.recovery.policy to Takeover";
        return new Step.Blocked(
                "QuorumLost",
                failed + " of " + primaries + " primaries have failed, so no election is possible. " + remedy + ". "
                        + topology.describeUnresponsive(unresponsive.getFirst()));
    }

    /** Whether the old primary can no longer serve. */
    private static boolean cannotServe(
            ObservedTopology topology, String id, ServerState candidate, List<PodState> unresponsive) {
        if (unresponsive.stream().allMatch(PodState::isConfirmedStopped)) {
            return candidate.info().link() == NodeInfo.Link.DOWN;
        }
        if (candidate.info().link() == NodeInfo.Link.NEVER_UP) {
            return false;
        }
        // One of two primaries serves only while it reaches the other. Kubernetes' word is the third that an election
        // lacks.
        if (topology.voterCount() == 2) {
            return unresponsive.stream().allMatch(pod -> pod.isOnLostHost() || pod.isConfirmedStopped())
                    && topology.owners().stream().anyMatch(other -> hasFailed(other, id));
        }
        // The only primary's lease ends before its successor's begins: see LeaseGrantor. A pod made from another
        // template may lack leases.
        return topology.voterCount() == 1
                && candidate.info().lease().isPresent()
                && unresponsive.stream()
                        .allMatch(pod -> pod.outdated() == candidate.pod().outdated());
    }

    private static boolean hasFailed(ServerState viewer, String id) {
        PeerView peer = viewer.view().peers().get(id);
        return peer != null && peer.failing();
    }

    private static Step waitFor(ObservedTopology topology, PodState pod) {
        return new Step.Wait("WaitingForPrimary", "A primary is missing, and " + topology.describeUnresponsive(pod));
    }

    static Step onceLossIsAccepted(ObservedTopology topology, SlotSet lost, Step step) {
        if (topology.desired().acceptsDataLoss()) {
            return step;
        }
        return new Step.Blocked(
                "DataLost",
                "No node holds the keys of " + lost.size()
                        + " slots. Restore the lost volume, or annotate this resource with "
                        + RedisCluster.ACCEPT_DATA_LOSS + "=true to serve them empty");
    }
}
