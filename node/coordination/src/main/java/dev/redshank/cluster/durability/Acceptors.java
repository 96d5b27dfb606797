package dev.redshank.cluster.durability;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.LogPosition;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The proposer's view of the other members of its shard: what each has promised, and how far its copy has come.
 * Requests may be lost, so they are repeated.
 */
final class Acceptors {
    private static final long REPEAT_MS = 100;

    /** A node that sends other messages for this long but answers no request seems not to know durable mode. */
    private static final long FOREIGN_AFTER_MS = 2000;

    private record Request(Body.PaxosMessage.Kind kind, Ballot ballot) {}

    private static final class AcceptorState {
        Body.@Nullable PaxosMessage promise;
        Body.@Nullable PaxosMessage latest;
        final Map<Request, Long> askedAtMs = new HashMap<>();
        long unansweredSinceMs = Contact.NEVER;
        int heardWhileUnanswered;
        long heardAtMs;
    }

    private final ClusterContext context;
    private final Topology topology;
    private final Messenger messenger;
    private final StoredShard stored;
    private final Map<NodeId, AcceptorState> byMember = new HashMap<>();

    Acceptors(ClusterContext context, Messenger messenger, StoredShard stored) {
        this.stored = stored;
        this.context = context;
        this.topology = context.topology();
        this.messenger = messenger;
    }

    /**
     * Every other node that may have acknowledged a write: those that a quorum names, those that this node has stored,
     * and those that they have stored. The quorums alone would not do, since they may come from an old file.
     */
    Set<NodeId> possibleHolders(List<Quorum> quorums) {
        Set<NodeId> ids = new LinkedHashSet<>(stored.members());
        quorums.forEach(quorum -> ids.addAll(quorum.members()));
        byMember.forEach((id, state) -> {
            if (state.promise != null && !hasLeft(id)) {
                ids.addAll(state.promise.stored().members());
            }
        });
        ids.remove(context.myself().id());
        return ids;
    }

    /** The rest of the shard, and the {@link #possibleHolders} that this node knows. */
    List<ClusterMember> all(List<Quorum> quorums) {
        ClusterMember primary = topology.primaryOrSelf(context.myself());
        Stream<ClusterMember> named =
                possibleHolders(quorums).stream().map(topology::find).filter(Objects::nonNull);
        return Stream.of(Stream.of(primary), topology.membersOf(context.myself().shardId()).stream(), named)
                .flatMap(members -> members)
                .filter(member -> !topology.isMyself(member))
                .distinct()
                .toList();
    }

    /**
     * Sends a request, unless the same one has just been sent. A member that is not yet stored in nodes.conf gets a
     * QUERY instead, so that no acknowledgement is ever counted from a node that this one could forget in a restart.
     */
    void ask(ClusterMember member, Body.PaxosMessage request) {
        Body.PaxosMessage message =
                stored.members().contains(member.id()) ? request : request.as(Body.PaxosMessage.Kind.QUERY);
        AcceptorState state = stateOf(member.id());
        state.askedAtMs.values().removeIf(atMs -> context.elapsedMs(atMs) >= REPEAT_MS / 2);
        if (state.askedAtMs.putIfAbsent(new Request(message.kind(), message.ballot()), context.nowMs()) != null) {
            return;
        }
        if (state.unansweredSinceMs == Contact.NEVER) {
            state.unansweredSinceMs = context.nowMs();
        } else if (member.contact().heardAtMs > state.heardAtMs
                && member.contact().isConnected()) {
            state.heardWhileUnanswered++;
        }
        state.heardAtMs = member.contact().heardAtMs;
        messenger.send(member, message);
    }

    void answer(ClusterMember member, Body.PaxosMessage message) {
        messenger.send(member, message);
    }

    void onMessage(ClusterMember sender, Body.PaxosMessage message) {
        AcceptorState state = stateOf(sender.id());
        state.unansweredSinceMs = Contact.NEVER;
        state.heardWhileUnanswered = 0;
        boolean overtaken = state.promise != null && state.promise.ballot().isAbove(message.ballot());
        if (message.kind() == Body.PaxosMessage.Kind.PROMISE && !overtaken) {
            state.promise = message;
        }
        state.latest = message;
        if (message.shard().equals(context.myself().shardId())) {
            stored.add(sender.id());
        }
    }

    /** The member's promise of this ballot, or null if it has not promised it. */
    Body.@Nullable PaxosMessage promiseOf(NodeId id, Ballot ballot) {
        Body.PaxosMessage promise = latestPromiseOf(id);
        return promise != null && promise.ballot().equals(ballot) && !hasLeft(id) ? promise : null;
    }

    /** The log position that the member last reported for this shard, whichever ballot it has promised. */
    @Nullable
    LogPosition positionOf(NodeId id) {
        Body.PaxosMessage latest = latestOf(id);
        return latest != null && latest.shard().equals(context.myself().shardId()) ? latest.position() : null;
    }

    /** The zone that the member last reported, or an empty text if that is not known. */
    String zoneOf(NodeId id) {
        if (id.equals(context.myself().id())) {
            return context.settings().zone();
        }
        Body.PaxosMessage latest = latestOf(id);
        return latest == null ? "" : Objects.requireNonNullElse(latest.zone(), "");
    }

    /** Whether the member is of a release that cannot read a quorum with zones. */
    boolean predatesZones(NodeId id) {
        Body.PaxosMessage latest = latestOf(id);
        return latest != null && latest.zone() == null;
    }

    /** Whether this node, or any that has answered, has stored that the shard has had a leader. */
    boolean knowOfALeader() {
        return stored.syncReplicas() > 0
                || byMember.entrySet().stream()
                        .filter(entry -> !hasLeft(entry.getKey()))
                        .map(entry -> entry.getValue().promise)
                        .anyMatch(promise -> promise != null && promise.stored().syncReplicas() > 0);
    }

    boolean isCaughtUp(NodeId id, Ballot ballot) {
        Body.PaxosMessage promise = promiseOf(id, ballot);
        return promise != null && promise.caughtUp();
    }

    private Body.@Nullable PaxosMessage latestOf(NodeId id) {
        AcceptorState state = byMember.get(id);
        return state == null ? null : state.latest;
    }

    private Body.@Nullable PaxosMessage latestPromiseOf(NodeId id) {
        AcceptorState state = byMember.get(id);
        return state == null ? null : state.promise;
    }

    /** Whether the member is forgotten or says that it is in another shard, and so will never be elected here. */
    boolean hasLeft(NodeId id) {
        Body.PaxosMessage promise = latestPromiseOf(id);
        return topology.forgotten().contains(id)
                || (promise != null && !promise.shard().equals(context.myself().shardId()));
    }

    /**
     * Whether the member seems to be Redis, Valkey, or a release before durable mode. Lost messages look the same, so
     * this must never be a reason to skip a member that may hold an acknowledged write.
     */
    boolean seemsForeign(NodeId id) {
        AcceptorState state = byMember.get(id);
        return state != null
                && state.heardWhileUnanswered >= 3
                && context.elapsedMs(state.unansweredSinceMs) > FOREIGN_AFTER_MS;
    }

    boolean isInUse() {
        return !byMember.isEmpty();
    }

    /** Brings the stored members up to date. Unless this node {@code isCaughtUp}, its quorums may be outdated. */
    void review(List<Quorum> quorums, boolean isCaughtUp) {
        for (ClusterMember member : topology.membersOf(context.myself().shardId())) {
            if (member.contact().isRedshank && !seemsForeign(member.id()) && !hasLeft(member.id())) {
                stored.add(member.id());
            }
        }
        stored.removeIf(id -> hasLeft(id)
                || (isCaughtUp
                        && seemsForeign(id)
                        && quorums.stream().noneMatch(quorum -> quorum.members().contains(id))));
        List<ClusterMember> known = all(quorums);
        byMember.keySet()
                .removeIf(id -> known.stream().noneMatch(member -> member.id().equals(id)));
    }

    private AcceptorState stateOf(NodeId id) {
        return byMember.computeIfAbsent(id, _ -> new AcceptorState());
    }
}
