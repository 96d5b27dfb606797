package dev.redshank.feature.replication;

import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.persistence.SnapshotTarget;
import dev.redshank.journal.WriteLog;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbVersion;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** One snapshot, sent to every replica that waits for the same kind when it begins. */
final class FullSync implements SnapshotTarget {
    private final Replicas replicas;
    private final Dataset dataset;
    private final History history;
    private final WriteLog writeLog;
    private final boolean disklessAllowed;
    private final Optional<String> eofMark;
    private List<Replica> members = List.of();
    private boolean begun;

    FullSync(
            Replicas replicas,
            Dataset dataset,
            History history,
            WriteLog writeLog,
            boolean disklessAllowed,
            String eofMark) {
        this.eofMark = Optional.of(eofMark);
        this.replicas = replicas;
        this.dataset = dataset;
        this.history = history;
        this.writeLog = writeLog;
        this.disklessAllowed = disklessAllowed;
    }

    @Override
    public Plan begin(Runnable resume) {
        List<Replica> waiting = replicas.awaitingSnapshot();
        Plan plan = planFor(waiting.getFirst());
        members = waiting.stream()
                .filter(replica -> planFor(replica).equals(plan))
                .toList();
        begun = true;
        writeLog.selectAgain();
        for (Replica member : members) {
            dataset.log()
                    .notice("Starting a full sync of replica " + member.address() + " at offset " + history.offset());
            member.beginSnapshot(history, markFor(member), resume);
        }
        return plan;
    }

    @Override
    public void write(Slice chunk) {
        attached().forEach(member -> {
            member.writeSnapshot(chunk);
            replicas.countSent(chunk.length());
        });
    }

    @Override
    public boolean isBacklogged() {
        return attached().anyMatch(Replica::isSnapshotBacklogged);
    }

    @Override
    public boolean isFull() {
        return attached().anyMatch(Replica::isSnapshotFull);
    }

    @Override
    public boolean isCancelled() {
        return begun
                ? attached().findAny().isEmpty()
                : replicas.awaitingSnapshot().isEmpty();
    }

    @Override
    public void end() {
        attached().forEach(member -> member.endSnapshot(markFor(member)));
    }

    private Stream<Replica> attached() {
        return members.stream().filter(Replica::isAttached);
    }

    private Optional<String> markFor(Replica replica) {
        return disklessAllowed && replica.options().readsEofMark ? eofMark : Optional.empty();
    }

    private Plan planFor(Replica replica) {
        ReplicaOptions options = replica.options();
        return new Plan(Optional.of(versionFor(options)), history.auxFields(), options.withKeys, options.withLibraries);
    }

    /** The newest format that the replica is known to read, but never one that would drop a field's expiry. */
    private RdbVersion versionFor(ReplicaOptions options) {
        boolean valkey = options.valkeyMajorVersion > 0 && !options.isRedshank;
        return RdbVersion.toHold(dataset.keyspace(), valkey ? RdbVersion.VALKEY_80 : RdbVersion.REDIS_12)
                .orIfOldest(valkey || options.isRedshank ? RdbVersion.REDIS_11 : RdbVersion.REDIS_10);
    }
}
