package dev.redshank.feature.replication;

import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Keyspace;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * Keeps a replica from giving up its data to a source that lacks some of it, and knows why a replica is not following.
 * Elections should never choose such a source. This is the second line of defence, and the only one outside a cluster.
 */
public final class SyncGuard {
    private final History history;
    private final Keyspace keyspace;
    private final ReplicationSettings settings;
    private final ReplicationHost host;
    private boolean released;
    private boolean refusing;
    private boolean awaitsFullSync;
    private Optional<String> failedCommand = Optional.empty();

    /** Whether the present attempt's source has shown nothing either way, so that its snapshot must be judged. */
    private boolean unproven;

    /** The id of the last source whose snapshot was refused. Later writes there do not make up for what it lost. */
    private String refusedId = "";

    /** Whether the present attempt is allowed for a reason that this node's own replicas cannot see in its history. */
    private boolean overridden;

    /**
     * The id of the data that an override last replaced. This node's replicas that have that id may discard theirs too.
     */
    private String givenUpId = "";

    SyncGuard(History history, Keyspace keyspace, ReplicationSettings settings, ReplicationHost host) {
        this.history = history;
        this.keyspace = keyspace;
        this.settings = settings;
        this.host = host;
    }

    /** An administrator has named the primary, whose data may replace this node's. */
    public void release() {
        released = true;
    }

    public boolean isRefusing() {
        return refusing;
    }

    /** Whether the data predates this node's leaving a shard, or an order to discard it. */
    public boolean isAbandoned() {
        return !history.generation().equals(host.dataGeneration());
    }

    /** Whether this replica has found that it cannot go on from its primary's stream, and has had no full sync since. */
    public boolean awaitsFullSync() {
        return awaitsFullSync;
    }

    /** Throws the error for a command that would promote this replica, if it must not become a primary. */
    public void checkMayBePromoted() {
        promotionObstacle().ifPresent(obstacle -> {
            throw ErrorReply.err(obstacle);
        });
    }

    /** Why this replica must not become a primary, if it must not. */
    Optional<String> promotionObstacle() {
        return failedCommand
                .filter(_ -> settings.protectData.get())
                .map(name -> "This replica could not apply its primary's " + name
                        + ", so it lacks writes. To promote it all the same, set replica-protect-data no");
    }

    /** The answer to a replica whose data has this id, and which asks what this node has. */
    public String answer(String replicaId) {
        return replicaId.equals(givenUpId)
                ? Handshake.OVERRIDE
                : history.summary().text();
    }

    /** Judges a source by its {@link #answer}, which Redis, Valkey and release 0.2.3 do not give. Returns why it is refused. */
    Optional<String> judge(String answer) {
        HistorySummary mine = history.summary();
        boolean durable = mine.committedWrite() != HistorySummary.NONE;
        Optional<HistorySummary> source = HistorySummary.parse(answer);
        Set<Lineage.Origin> origins = source.map(theirs -> theirs.lineage().originsSince(mine.lineage()))
                .orElse(Set.of());
        unproven = false;
        overridden = isFree() || source.isEmpty();
        if (isFree()
                || (keyspace.size() == 0 && !durable)
                || answer.equals(Handshake.OVERRIDE)
                || origins.contains(Lineage.Origin.COMMAND)) {
            return Optional.empty();
        }
        // Without durable mode an election may lose writes. It does not excuse a loss that this node has already found.
        boolean elected = !durable && !refusing && origins.contains(Lineage.Origin.ELECTION);
        if (source.isPresent()
                && !elected
                && !source.get().holds(mine, durable ? mine.committedWrite() : mine.lastWrite())) {
            return refuse(
                    durable
                            ? "it lacks writes that were acknowledged"
                            : "it has restarted with less than this replica holds");
        }
        // A member's keys that have no history are from release 0.2.3, so they are older than all that began since.
        boolean hasNoHistory =
                history.summaryText().isEmpty() && host.clusterNodeId().isPresent();
        if (hasNoHistory
                && !elected
                && source.isPresent()
                && source.get().lineage().beganEmpty()) {
            return refuse("it has restarted empty");
        }
        unproven = source.isEmpty() || (!history.isRecording() && !elected);
        return Optional.empty();
    }

    /** Judges a snapshot before it is loaded. */
    Optional<String> judgeSnapshot(SyncPoint point) {
        return unproven && point.id().equals(refusedId) ? refuseEmpty(point) : Optional.empty();
    }

    /** A source that cannot show its history is refused only if it has plainly started afresh. */
    Optional<String> judgeEmptySnapshot(SyncPoint point) {
        boolean afresh = !history.summary().lineage().contains(point.id())
                && (!history.isRecording() || point.offset() < history.offset() || point.offset() == 0);
        return unproven && afresh ? refuseEmpty(point) : Optional.empty();
    }

    void onFullSyncNeeded() {
        awaitsFullSync = true;
    }

    void beforeFullSyncReplacesData() {
        givenUpId = overridden ? history.id() : "";
    }

    void beforeCommandReplacesData() {
        givenUpId = history.id();
    }

    void onPromoted() {
        givenUpId = "";
        onDataAccepted();
    }

    /** Returns whether this is the first command that has failed. */
    boolean onApplyFailed(String command) {
        boolean isFirst = failedCommand.isEmpty();
        failedCommand = failedCommand.or(() -> Optional.of(command));
        return isFirst;
    }

    /** The data is now a whole copy of the primary's, or this node is the primary. */
    void onDataAccepted() {
        history.setGeneration(host.dataGeneration());
        released = false;
        refusing = false;
        awaitsFullSync = false;
        failedCommand = Optional.empty();
        refusedId = "";
    }

    void describe(BiConsumer<String, Object> field) {
        field.accept(
                "master_sync_refusal",
                refusing ? "source_behind" : failedCommand.isPresent() ? "apply_failed" : "none");
        failedCommand.ifPresent(name -> field.accept("master_sync_failed_command", name));
    }

    private boolean isFree() {
        return released || isAbandoned() || !settings.protectData.get();
    }

    private Optional<String> refuseEmpty(SyncPoint point) {
        refusedId = point.id();
        return refuse("it has restarted empty");
    }

    private Optional<String> refuse(String reason) {
        refusing = true;
        awaitsFullSync = true;
        String choices = host.clusterNodeId().isPresent()
                ? "CLUSTER FAILOVER FORCE here to keep this data, or CLUSTER REPLICATE <primary id> FORCE"
                : "REPLICAOF NO ONE here to keep this data, or REPLICAOF <host> <port> again";
        return Optional.of("refusing its data, because " + reason + ". Send " + choices + " to discard it");
    }
}
