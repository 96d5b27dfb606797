package dev.redshank.cluster.topology;

import dev.redshank.common.slots.SlotSet;
import java.util.BitSet;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A node of the cluster as this node knows it. Setters tell the topology when nodes.conf is out of date. */
public final class ClusterMember {
    private final NodeId id;
    private final Runnable onChange;
    private final Contact contact = new Contact();
    private final BitSet slots = new BitSet();
    private @Nullable SlotSet slotsSnapshot;
    private int slotCount;
    private NodeAddress address;
    private NodeId shardId;
    private @Nullable NodeId primaryId;
    private String hostname = "";
    private String humanName = "";
    private Optional<ExternalAddress> external = Optional.empty();
    private long configEpoch;
    private boolean failed;
    private boolean suspected;
    private boolean noFailover;
    private boolean wantsReplicas;

    ClusterMember(NodeId id, NodeAddress address, Runnable onChange) {
        this.id = id;
        this.address = address;
        this.onChange = onChange;
        // Redis 7.0 announces no shard id. The node's own id stands in, because it is the same in every node's view.
        this.shardId = id;
    }

    public NodeId id() {
        return id;
    }

    public Contact contact() {
        return contact;
    }

    public NodeAddress address() {
        return address;
    }

    public void setAddress(NodeAddress value) {
        address = changed(address, value);
    }

    public String hostname() {
        return hostname;
    }

    public void setHostname(String value) {
        hostname = changed(hostname, value);
    }

    public String humanName() {
        return humanName;
    }

    public void setHumanName(String value) {
        humanName = changed(humanName, value);
    }

    public Optional<ExternalAddress> external() {
        return external;
    }

    public void setExternal(Optional<ExternalAddress> value) {
        external = changed(external, value);
    }

    public NodeId shardId() {
        return shardId;
    }

    void setShardId(NodeId value) {
        shardId = changed(shardId, value);
    }

    /** The id of the member's primary, or null if it is a primary. */
    public @Nullable NodeId primaryId() {
        return primaryId;
    }

    void setPrimaryId(@Nullable NodeId value) {
        primaryId = changed(primaryId, value);
    }

    public boolean isPrimary() {
        return primaryId == null;
    }

    public boolean isReplicaOf(ClusterMember other) {
        return other.id.equals(primaryId);
    }

    /** Whether the member is a primary with slots. Only those decide failures and elections. */
    public boolean isVoter() {
        return isPrimary() && slotCount > 0;
    }

    public long configEpoch() {
        return configEpoch;
    }

    public void setConfigEpoch(long value) {
        configEpoch = changed(configEpoch, value);
    }

    /** FAIL: a majority of voters found it down. */
    public boolean isFailed() {
        return failed;
    }

    public void setFailed(boolean value) {
        failed = changed(failed, value);
    }

    /** PFAIL: this node suspects that the member is down. The flag is not stored. */
    public boolean isSuspected() {
        return suspected;
    }

    void setSuspected(boolean value) {
        suspected = value;
    }

    public boolean isFailedOrSuspected() {
        return failed || suspected;
    }

    public boolean isNoFailover() {
        return noFailover;
    }

    public void setNoFailover(boolean value) {
        noFailover = changed(noFailover, value);
    }

    /** Whether its shard has had a replica, which makes it a target for replica migration. */
    public boolean wantsReplicas() {
        return wantsReplicas;
    }

    void setWantsReplicas(boolean value) {
        wantsReplicas = value;
    }

    public int slotCount() {
        return slotCount;
    }

    public SlotSet slots() {
        if (slotsSnapshot == null) {
            slotsSnapshot = SlotSet.copyOf(slots);
        }
        return slotsSnapshot;
    }

    void setOwns(int slot, boolean owns) {
        slots.set(slot, owns);
        slotCount += owns ? 1 : -1;
        slotsSnapshot = null;
    }

    private <T extends @Nullable Object> T changed(T before, T after) {
        if (!Objects.equals(before, after)) {
            onChange.run();
        }
        return after;
    }

    @Override
    public String toString() {
        return humanName.isEmpty() ? id.text() : id + " (" + humanName + ")";
    }
}
