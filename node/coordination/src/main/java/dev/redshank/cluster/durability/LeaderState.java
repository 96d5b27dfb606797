package dev.redshank.cluster.durability;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.LogPosition;
import dev.redshank.cluster.topology.NodeId;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * Phase 2 of Paxos under one ballot. The replication stream carries the writes and replicas acknowledge offsets. This
 * class keeps the quorum record up to date, and works out which writes are committed.
 */
public final class LeaderState {
    /** The offset that means that nothing is acknowledged or committed. */
    public static final long NOTHING = Quorum.NOTHING;

    /** For how long after it has asked for a commit a leader that gets it may answer reads without asking again. */
    public static final long READ_LEASE_MS = 100;

    private static final long ZONES_INTERVAL_MS = 500;

    private final ClusterContext context;
    private final Acceptors acceptors;
    private final StoredShard stored;
    private final Ballot ballot;
    private final Set<NodeId> leftBeforePrepare;
    private final Set<NodeId> followers = new HashSet<>();

    /** The quorums in this leader's latest record. {@link #recordOffset} is the offset just after that record. */
    private List<Quorum> quorums = List.of();

    private long recordOffset = Long.MAX_VALUE;
    private long firstRecordOffset = Long.MAX_VALUE;
    private boolean isNeededToCommit;
    private long zonesAskedAtMs = Contact.NEVER;

    LeaderState(
            ClusterContext context,
            Acceptors acceptors,
            StoredShard stored,
            Ballot ballot,
            Set<NodeId> leftBeforePrepare) {
        this.stored = stored;
        this.context = context;
        this.acceptors = acceptors;
        this.ballot = ballot;
        this.leftBeforePrepare = leftBeforePrepare;
    }

    Ballot ballot() {
        return ballot;
    }

    /**
     * Writes this leader's first quorum record. Without it, its writes would look like those of the previous ballot.
     */
    void begin(List<Quorum> inherited) {
        record(inherited);
    }

    /** Notes the offset of the latest quorum record. Call it once that record is in the replication stream. */
    public void onRecorded() {
        recordOffset = context.data().replicationOffset();
        firstRecordOffset = Math.min(firstRecordOffset, recordOffset);
    }

    Body.PaxosMessage announcement() {
        LogPosition position = new LogPosition(ballot, context.data().replicationOffset());
        return new Body.PaxosMessage(
                Body.PaxosMessage.Kind.LEADING,
                stored.get(),
                ballot,
                position,
                true,
                context.settings().zone());
    }

    void advance() {
        // A member's zone can be set while it runs, and it tells this node only when it is asked.
        boolean zonesAreDue =
                context.settings().needsTwoZones() && context.elapsedMs(zonesAskedAtMs) >= ZONES_INTERVAL_MS;
        zonesAskedAtMs = zonesAreDue ? context.nowMs() : zonesAskedAtMs;
        for (ClusterMember member : acceptors.all(quorums)) {
            if (acceptors.promiseOf(member.id(), ballot) != null) {
                followers.add(member.id());
            }
            // A member that seems foreign stops all writes, and only an answer can clear it.
            if (zonesAreDue
                    || acceptors.seemsForeign(member.id())
                    || !acceptors.isCaughtUp(member.id(), ballot)
                    || !member.isReplicaOf(context.myself())) {
                acceptors.ask(member, announcement());
            }
        }
        if (context.isWritable()
                && (quorums.size() < 2 || context.data().committedOffset() >= recordOffset || waitsOnlyForLeavers())) {
            reconfigure();
        }
    }

    /**
     * Whether the reconfiguration waits only for members that have left. A member may leave the new quorum before that
     * is in force, and would otherwise block the change for ever.
     */
    private boolean waitsOnlyForLeavers() {
        return quorums.stream()
                .allMatch(quorum ->
                        quorum.reachedBy(id -> offsetOf(id, true, context.data()::acknowledgedOffset)) >= recordOffset);
    }

    /**
     * Whether this leader cannot commit without a member that has left since its prepare phase. That member may have
     * promised a higher ballot, so only a new prepare phase can show that going on without it is safe.
     */
    boolean mustPrepareAgain() {
        return quorums.stream()
                .anyMatch(quorum -> quorum.members().stream().anyMatch(id -> acceptors.hasLeft(id) && !isExcused(id))
                        && quorum.isPrepareQuorum(this::isAway));
    }

    private boolean isAway(NodeId id) {
        ClusterMember member = context.topology().find(id);
        return acceptors.hasLeft(id) || member == null || member.isFailedOrSuspected();
    }

    private boolean isExcused(NodeId id) {
        return leftBeforePrepare.contains(id) && acceptors.hasLeft(id);
    }

    /**
     * Takes the next step of a change of quorum. As in Raft's joint consensus, a record with both quorums comes first,
     * so that two quorums that do not intersect are never in force.
     */
    private void reconfigure() {
        if (quorums.size() > 1) {
            record(List.of(quorums.getLast()));
            return;
        }
        Quorum wanted = wantedQuorum();
        boolean isUnderstood = !wanted.hasZones() || wanted.members().stream().noneMatch(acceptors::predatesZones);
        if (wanted.isPossible() && isUnderstood && !quorums.contains(wanted)) {

            record(Stream.concat(quorums.stream(), Stream.of(wanted)).toList());
        }
    }

    /** A member that is down stays in the quorum, because it may be back before another one fails. */
    private Quorum wantedQuorum() {
        Stream<NodeId> staying = quorums.stream().flatMap(quorum -> quorum.members().stream());
        Stream<NodeId> joining = context.topology().replicasOf(context.myself()).stream()
                .map(ClusterMember::id)
                .filter(id -> acceptors.isCaughtUp(id, ballot));
        List<NodeId> members = Stream.concat(
                        Stream.of(context.myself().id()),
                        Stream.concat(staying, joining).filter(this::couldBeElected))
                .distinct()
                .limit(Quorum.MAX_MEMBERS)
                .toList();
        Quorum quorum = Quorum.of(context.settings().syncReplicas(), members);
        return context.settings().needsTwoZones() ? quorum.inZones(acceptors::zoneOf) : quorum;
    }

    private boolean couldBeElected(NodeId id) {
        ClusterMember member = context.topology().find(id);
        return !acceptors.hasLeft(id) && (member == null || !member.isNoFailover());
    }

    private void record(List<Quorum> next) {
        quorums = next;
        isNeededToCommit = next.stream()
                .allMatch(quorum -> quorum.isPrepareQuorum(context.myself().id()::equals));
        recordOffset = Long.MAX_VALUE;
        context.emit(new ClusterEffect.RecordQuorums(
                new QuorumRecord(context.myself().shardId(), ballot, next)));
    }

    /** Whether the latest quorum asks for at least as much as the directives do. */
    public boolean hasQuorum() {
        return !quorums.isEmpty()
                && quorums.getLast().replicas() >= context.settings().syncReplicas()
                && (hasZones() || !context.settings().needsTwoZones());
    }

    /** Whether the other members are too few to commit a write, so that no successor can be ahead of this leader. */
    public boolean isNeededToCommit() {
        return isNeededToCommit;
    }

    public boolean hasZones() {
        return !quorums.isEmpty() && quorums.getLast().hasZones();
    }

    /**
     * Whether this leader has recorded any quorum, even one that asks for fewer replicas than the directive now does.
     */
    public boolean hasAnyQuorum() {
        return !quorums.isEmpty();
    }

    /**
     * The offset up to which no election can lose a write, given what each replica has acknowledged. As in Raft, writes
     * of earlier ballots are committed only together with this leader's first record, because until then a later ballot
     * could still overwrite them.
     */
    public long committedOffset(ToLongFunction<NodeId> acknowledged) {
        long offset = quorums.isEmpty() ? NOTHING : Long.MAX_VALUE;
        for (int i = 0; i < quorums.size(); i++) {
            boolean outgoing = i < quorums.size() - 1;
            offset = Math.min(offset, quorums.get(i).reachedBy(id -> offsetOf(id, outgoing, acknowledged)));
        }
        if (hasZones()) {
            // A member may have moved to another zone since the record was written.
            Quorum current = quorums.getLast().inZones(acceptors::zoneOf);
            offset = Math.min(offset, current.reachedBy(id -> offsetOf(id, false, acknowledged)));
        }
        return offset >= firstRecordOffset ? offset : NOTHING;
    }

    /**
     * A member that left before the prepare phase counts as having everything in the outgoing quorum, so it cannot block
     * its own removal.
     */
    private long offsetOf(NodeId id, boolean outgoing, ToLongFunction<NodeId> acknowledged) {
        if (id.equals(context.myself().id()) || (outgoing && isExcused(id))) {
            return Long.MAX_VALUE;
        }
        return followers.contains(id) ? acknowledged.applyAsLong(id) : NOTHING;
    }
}
