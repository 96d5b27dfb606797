package dev.redshank.cluster.failover;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.slots.SlotClaims;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Grants or refuses a replica's request for votes. */
public final class FailoverVoter {
    private record CastVote(NodeId candidate, long atMs) {}

    private final ClusterContext context;
    private final Messenger messenger;
    private final SlotClaims claims;
    private final RestartGuard restartGuard;
    private final Leadership leadership;
    private final Map<NodeId, CastVote> votesByPrimary = new HashMap<>();

    public FailoverVoter(
            ClusterContext context,
            Messenger messenger,
            SlotClaims claims,
            RestartGuard restartGuard,
            Leadership leadership) {
        this.leadership = leadership;
        this.context = context;
        this.messenger = messenger;
        this.claims = claims;
        this.restartGuard = restartGuard;
    }

    public void onRequest(ClusterMember candidate, Header request) {
        Topology topology = context.topology();
        if (!context.myself().isVoter()) {
            return;
        }
        votesByPrimary.values().removeIf(vote -> context.elapsedMs(vote.atMs) > 2 * context.nodeTimeoutMs());
        String objection = objection(candidate, request);
        if (objection != null) {
            context.log().notice("No vote for " + candidate + " in epoch " + request.currentEpoch() + ": " + objection);
            return;
        }
        topology.recordVote(topology.currentEpoch());
        votesByPrimary.put(topology.primaryOrSelf(candidate).id(), new CastVote(candidate.id(), context.nowMs()));
        context.log().notice("Voting for " + candidate + " in epoch " + topology.currentEpoch());
        messenger.send(candidate, Body.Signal.VOTE);
    }

    private @Nullable String objection(ClusterMember candidate, Header request) {
        Topology topology = context.topology();
        ClusterMember primary = topology.primaryOf(candidate);
        if (claims.correct(candidate, request)) {
            return "its slots have an owner with a newer epoch";
        }
        if (request.currentEpoch() < topology.currentEpoch()) {
            return "that epoch is over";
        }
        if (topology.lastVoteEpoch() >= topology.currentEpoch()) {
            return "this node has already voted in it";
        }
        if (primary == null || !primary.id().equals(request.primaryId())) {
            return "it is not known as a replica of that primary";
        }
        boolean vacant =
                topology.isMyself(primary) ? restartGuard.isYielding() || leadership.isYielding() : primary.isFailed();
        if (!vacant && !request.has(Header.FORCE_VOTE)) {
            return "its primary is up";
        }
        // If two replicas won in a row, the second would discard the first one's writes, so only the same candidate may
        // try again at once.
        CastVote last = votesByPrimary.get(primary.id());
        // In durable mode the prepare phase prevents that loss, and the replica that had the vote may since have been
        // preempted, so a primary that yields may change its vote.
        boolean mayChange = request.has(Header.FORCE_VOTE) || (topology.isMyself(primary) && leadership.isOn());
        if (last != null && !last.candidate.equals(candidate.id()) && !mayChange) {
            return "another replica of that primary has just had the vote";
        }
        return null;
    }
}
