package dev.redshank.cluster.topology;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** This node's view of the cluster: everything that nodes.conf holds. */
public final class Topology {
    public static final int MAX_MEMBERS = 4096;

    /** Beyond this many forgotten nodes, the oldest may be learned again. */
    public static final int MAX_FORGOTTEN = 1024;

    private final Map<NodeId, ClusterMember> members = new HashMap<>();
    private final List<ClusterMember> peers = new ArrayList<>();
    private final Set<NodeId> forgotten = new LinkedHashSet<>();
    private final SlotTable slots = new SlotTable(this::touch);
    private ClusterMember myself;
    private @Nullable MemberSummary summary;
    private @Nullable Map<NodeId, List<ClusterMember>> replicasByPrimary;
    private @Nullable Map<NodeId, List<ClusterMember>> membersByShard;
    private long currentEpoch;
    private long lastVoteEpoch;
    private Ballot promised = Ballot.NONE;
    private @Nullable DurableShard durableShard;
    private long dataGeneration;
    private long version = 1;
    private boolean tlsFirst;

    public Topology(NodeId myId) {
        myself = new ClusterMember(myId, NodeAddress.UNKNOWN, this::touch);
        members.put(myId, myself);
    }

    /** Creates the view of a node that has never been in a cluster. */
    public static Topology fresh(RandomGenerator random) {
        Topology topology = new Topology(NodeId.random(random));
        topology.setShardId(topology.myself, NodeId.random(random));
        return topology;
    }

    /** Rises with every change that must reach the disk. */
    public long version() {
        return version;
    }

    public void touch() {
        version++;
        summary = null;
        replicasByPrimary = null;
        membersByShard = null;
    }

    /** Whether the first port of each {@link NodeAddress} is the one for TLS, as it is when the bus uses TLS. */
    public boolean isTlsFirst() {
        return tlsFirst;
    }

    public void setTlsFirst(boolean value) {
        if (tlsFirst != value) {
            tlsFirst = value;
            members().forEach(member -> member.setAddress(member.address().preferOtherPort()));
            touch();
        }
    }

    public ClusterMember myself() {
        return myself;
    }

    public boolean isMyself(@Nullable ClusterMember member) {
        return myself.equals(member);
    }

    public SlotTable slots() {
        return slots;
    }

    public @Nullable ClusterMember find(@Nullable NodeId id) {
        return id == null ? null : members.get(id);
    }

    /** The member with this id, or null. The id may be any text from a client. */
    public @Nullable ClusterMember named(String id) {
        return NodeId.isValid(id) ? members.get(new NodeId(id)) : null;
    }

    /** Every member but this node, as a live view. */
    public List<ClusterMember> peers() {
        return Collections.unmodifiableList(peers);
    }

    /** Every member, this node first. */
    public List<ClusterMember> members() {
        List<ClusterMember> all = new ArrayList<>(peers.size() + 1);
        all.add(myself);
        all.addAll(peers);
        return all;
    }

    public boolean isFull() {
        return members.size() >= MAX_MEMBERS;
    }

    public ClusterMember add(NodeId id, NodeAddress address) {
        ClusterMember member = new ClusterMember(id, address, this::touch);
        if (members.putIfAbsent(id, member) != null) {
            throw new IllegalArgumentException("node " + id + " is listed twice");
        }
        peers.add(member);
        touch();
        return member;
    }

    public void remove(ClusterMember member) {
        slots.assignAll(member.slots(), null);
        slots.redirectMoves(member, null);
        members.remove(member.id());
        peers.remove(member);
        peers.forEach(peer -> peer.contact().failureReports.remove(member.id()));
        touch();
    }

    /** Gives this node a new id and clears its epochs. It must have no peers and no slots. */
    public void renameMyself(NodeId id) {
        members.remove(myself.id());
        myself = new ClusterMember(id, myself.address(), this::touch);
        members.put(id, myself);
        currentEpoch = 0;
        lastVoteEpoch = 0;
        promised = Ballot.NONE;
        touch();
    }

    /** The member's primary. It is null for a primary, and for a replica whose primary is not known here. */
    public @Nullable ClusterMember primaryOf(ClusterMember member) {
        return find(member.primaryId());
    }

    /**
     * The member's primary if that is known, and otherwise the member itself. Its headers carry that node's slots and
     * epoch.
     */
    public ClusterMember primaryOrSelf(ClusterMember member) {
        ClusterMember primary = primaryOf(member);
        return primary == null ? member : primary;
    }

    public List<ClusterMember> replicasOf(ClusterMember primary) {
        if (replicasByPrimary == null) {
            replicasByPrimary = members().stream()
                    .filter(member -> !member.isPrimary())
                    .collect(Collectors.groupingBy(
                            member -> Objects.requireNonNull(member.primaryId()), Collectors.toUnmodifiableList()));
        }
        return replicasByPrimary.getOrDefault(primary.id(), List.of());
    }

    /** The members with this shard id, including any former primary that is not yet known to be a replica. */
    public List<ClusterMember> membersOf(NodeId shard) {
        if (membersByShard == null) {
            membersByShard = members().stream()
                    .collect(Collectors.groupingBy(ClusterMember::shardId, Collectors.toUnmodifiableList()));
        }
        return membersByShard.getOrDefault(shard, List.of());
    }

    public void makePrimary(ClusterMember member) {
        if (!member.isPrimary()) {
            member.setPrimaryId(null);
            member.setWantsReplicas(true);
        }
    }

    /** Makes the member a replica. Any slots that it still has are left without an owner. */
    public void makeReplica(ClusterMember member, NodeId primaryId) {
        slots.assignAll(member.slots(), null);
        member.setPrimaryId(primaryId);
        member.setWantsReplicas(false);
        ClusterMember primary = find(primaryId);
        if (primary != null) {
            primary.setWantsReplicas(true);
            member.setShardId(primary.shardId());
        }
    }

    /** Names the shard of a primary and its replicas. */
    public void setShardId(ClusterMember primary, NodeId shardId) {
        if (!primary.shardId().equals(shardId)) {
            primary.setShardId(shardId);
            replicasOf(primary).forEach(replica -> replica.setShardId(shardId));
        }
    }

    public int voterCount() {
        return summary().voters();
    }

    public List<ClusterMember> failedVoters() {
        return summary().failedVoters();
    }

    /** The suspected members that are not among {@link #failedVoters}. */
    public List<ClusterMember> suspects() {
        return summary().suspects();
    }

    public void setSuspected(ClusterMember member, boolean suspected) {
        if (member.isSuspected() != suspected) {
            member.setSuspected(suspected);
            summary = null;
        }
    }

    private MemberSummary summary() {
        if (summary == null) {
            summary = MemberSummary.of(members());
        }
        return summary;
    }

    public int countVoters(Predicate<ClusterMember> condition) {
        int count = myself.isVoter() && condition.test(myself) ? 1 : 0;
        for (ClusterMember peer : peers) {
            if (peer.isVoter() && condition.test(peer)) {
                count++;
            }
        }
        return count;
    }

    public int quorum() {
        return voterCount() / 2 + 1;
    }

    public boolean reachesQuorum() {
        return summary().reachableVoters() >= quorum();
    }

    public long currentEpoch() {
        return currentEpoch;
    }

    public void raiseCurrentEpoch(long epoch) {
        if (epoch > currentEpoch) {
            currentEpoch = epoch;
            version++;
        }
    }

    /** Opens an epoch above all that this node has seen. */
    public long nextEpoch() {
        raiseCurrentEpoch(currentEpoch + 1);
        return currentEpoch;
    }

    public long lastVoteEpoch() {
        return lastVoteEpoch;
    }

    public void recordVote(long epoch) {
        lastVoteEpoch = epoch;
        version++;
    }

    /** The highest ballot that this node has promised. It acknowledges no write of a leader with a lower one. */
    public Ballot promised() {
        return promised;
    }

    public void promise(Ballot ballot) {
        promised = ballot;
        version++;
    }

    /** The stored state of durable mode. It is null until this node has taken part, and in a file of release 0.2.3. */
    public @Nullable DurableShard durableShard() {
        return durableShard;
    }

    public void setDurableShard(DurableShard value) {
        if (!value.equals(durableShard)) {
            durableShard = value;
            version++;
        }
    }

    /**
     * Rises whenever this node gives up its data, as when it joins another shard. Data files record it, so that an old
     * file does not pass for a copy of the present shard's data.
     */
    public long dataGeneration() {
        return dataGeneration;
    }

    public void setDataGeneration(long value) {
        dataGeneration = value;
        version++;
    }

    /** Nodes that gossip must not bring back, oldest first. */
    public Set<NodeId> forgotten() {
        return Collections.unmodifiableSet(forgotten);
    }

    public void setForgotten(NodeId id, boolean isForgotten) {
        if (isForgotten ? forgotten.add(id) : forgotten.remove(id)) {
            touch();
        }
        if (forgotten.size() > MAX_FORGOTTEN) {
            forgotten.remove(forgotten.iterator().next());
        }
    }
}
