package dev.redshank.feature.replication;

import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.engine.CallStack;
import dev.redshank.engine.Clients;
import dev.redshank.engine.ExpiryControl;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.LateBound;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.replication.Acknowledgers.Obstacle;
import dev.redshank.journal.WriteLog;
import dev.redshank.log.Log;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;
import dev.redshank.memory.Text;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Keyspace;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Durable mode on the data path. It knows up to which offset no failover can undo a write, and why that offset cannot
 * advance. A primary learns that from its replicas, and passes it on to them for their own readers.
 */
public final class Commits implements Feature {
    /** The word that REPLCONF GETACK carries in place of an offset when the whole stream so far is committed. */
    private static final String EVERYTHING = "all";

    private static final String FATE_UNKNOWN =
            "UNCERTAIN Too few replicas confirmed in time. This connection's unanswered writes may or may not last.";

    private final LateBound<ReplicationPolicy> policy;
    private final ExpiryControl expiryControl;
    private final ReplicationSettings settings;
    private final ServerSettings serverSettings;
    private final CallStack callStack;
    private final Keyspace keyspace;
    private final WriteLog writeLog;
    private final Clients clients;
    private final Pauses pauses;

    private final Replication replication;
    private final Log log;
    private final Acknowledgers acknowledgers;
    private final KeyCounts keyCounts;

    /** Null unless the mode is on. */
    private @Nullable UncommittedKeys uncommittedKeys;

    private boolean on;
    private boolean wasReplica;
    private long committed = LeaderState.NOTHING;
    private long lastWrite;

    /** The offset whose commit will confirm the latest read: see {@link ReadLease}. */
    private long confirmation = LeaderState.NOTHING;

    private long seenWrites;
    private boolean mustTellReplicas;
    private long progressAtMs;
    private @Nullable Obstacle obstacle;
    private long obstacleSinceMs;
    private long abandonedConnections;

    public Commits(
            Acknowledgers acknowledgers,
            LateBound<ReplicationPolicy> policy,
            ExpiryControl expiryControl,
            ReplicationSettings settings,
            ServerSettings serverSettings,
            CallStack callStack,
            Keyspace keyspace,
            WriteLog writeLog,
            Clients clients,
            Pauses pauses,
            Replication replication,
            Log log) {
        this.policy = policy;
        this.expiryControl = expiryControl;
        this.settings = settings;
        this.serverSettings = serverSettings;
        this.callStack = callStack;
        this.keyspace = keyspace;
        this.writeLog = writeLog;
        this.clients = clients;
        this.pauses = pauses;

        this.replication = replication;
        this.log = log;
        this.acknowledgers = acknowledgers;
        this.keyCounts = new KeyCounts(keyspace);
    }

    @Override
    public void loaded() {
        settings.syncReplicas.onChange(this::update);
        update();
    }

    @Override
    public void tick() {
        if (on && isStalled()) {
            abandonHeldReplies();
        }
    }

    public boolean isOn() {
        return on;
    }

    /** The offset that a reply which shows the data as it is now must wait for. */
    public long neededOffset() {
        return on ? lastWrite : LeaderState.NOTHING;
    }

    public long committedOffset() {
        return on ? committed : Long.MAX_VALUE;
    }

    /** The offset that a member of the shard has acknowledged, or {@link LeaderState#NOTHING}. */
    public long acknowledgedOffset(NodeId member) {
        return acknowledgers.offsetOf(member);
    }

    /** Whether writes are under way that the replicas can be expected to acknowledge. */
    public boolean awaitsReplicas() {
        update();
        return on && obstacle == null && isWaiting();
    }

    public boolean hasCommitted(long offset) {
        return !on || (obstacle == null && committed >= offset);
    }

    /** Returns the key counts without the writes that are not committed. */
    public List<KeyCounts.Count> keyCounts() {
        update();
        return on && committed < lastWrite ? keyCounts.committed() : keyCounts.current();
    }

    /**
     * Whether writes are refused. Expiry then stops too, since a deletion that cannot be committed would block reads.
     */
    public boolean refusesWrites() {
        return on && obstacle != null;
    }

    /** Whether a command with these flags is refused, whichever keys it names. */
    boolean refuses(int flags) {
        return obstacle != null && (Flag.WRITE.in(flags) || (obstacle == Obstacle.NOT_LEADING && Flag.mayWrite(flags)));
    }

    boolean isObstacleBrief() {
        return (obstacle == Obstacle.NOT_LEADING
                        || obstacle == Obstacle.TOO_FEW_REPLICAS
                        || obstacle == Obstacle.TOO_FEW_ZONES)
                && now() - obstacleSinceMs < timeoutMs()
                && acknowledgers.areEnoughReachable();
    }

    /** Whether the stream is being committed, as it may be while writes are refused. */
    boolean canCommit() {
        return !isStalled() && acknowledgers.areEnoughInSync();
    }

    UncommittedKeys uncommittedKeys() {
        return Objects.requireNonNull(uncommittedKeys);
    }

    /** Returns an offset that no replica has been sent yet, and sees to it that the stream gets that far. */
    long requestConfirmation() {
        progressAtMs = isWaiting() ? progressAtMs : now();
        confirmation = replication.history().offset() + 1;
        mustTellReplicas = true;
        return confirmation;
    }

    public ErrorReply refusal() {
        String text = replication.isReplica()
                ? "This replica has writes that its primary has not confirmed"
                : Objects.requireNonNull(obstacle).text;
        return new ErrorReply("NOREPLICAS " + text + ".");
    }

    /** Takes note of this turn's writes, and asks the replicas to acknowledge them. */
    public void flush() {
        update();
        if (on && !callStack.isRunning()) {
            keyCounts.advance(committed, lastWrite);
            uncommittedKeys().endTurn(lastWrite, committed);
        }
        if (on && mustTellReplicas && !callStack.isRunning()) {
            // During a pause the offset must stand still, unless a reply waits for an acknowledgement.
            if (isWaiting() || !pauses.writesArePaused()) {
                mustTellReplicas = false;
                if (replication.history().offset() < confirmation) {
                    // A replica's answer to GETACK does not count the GETACK itself.
                    replication.sendToReplicas("PING");
                }
                String mark = committed >= lastWrite ? EVERYTHING : Long.toString(committed);
                replication.sendToReplicas("REPLCONF", "GETACK", mark);
            }
        }
    }

    /** A replica that acknowledges for the first time has not heard what is committed. */
    public void onAcknowledged(boolean isFirst) {
        mustTellReplicas |= isFirst;
        update();
    }

    /** Learns what is committed from the argument of the primary's REPLCONF GETACK, which Redis ignores. */
    public void onMark(Slice mark) {
        update();
        if (!on) {
            return;
        }
        if (mark.is(EVERYTHING)) {
            advanceTo(lastWrite);
        } else if (Decimal.isLong(mark)) {
            advanceTo(Long.parseLong(mark.toString()));
        }
    }

    /** Fails the held replies, because the data is about to be replaced and their writes may be undone. */
    public void reset() {
        if (on) {
            abandonHeldReplies();
            setMode(false);
        }
    }

    private void update() {
        boolean wanted = isWanted();
        boolean isReplica = replication.isReplica();
        if (isReplica && (!wasReplica || !wanted)) {
            reset();
        }
        wasReplica = isReplica;
        if (wanted != on) {
            setMode(wanted);
        }
        if (!on) {
            replication.history().forgetCommits();
            return;
        }
        if (writes() != seenWrites) {
            seenWrites = writes();
            progressAtMs = isWaiting() ? progressAtMs : now();
            lastWrite = replication.history().offset();
            mustTellReplicas = true;
        }
        if (!replication.isReplica()) {
            advanceTo(acknowledgers.hasNeverHadQuorum() ? lastWrite : acknowledgers.committedOffset());
        }
        Obstacle found = replication.isReplica() ? null : acknowledgers.obstacle();
        if (found == null && obstacle != null && obstacle != Obstacle.STALLED) {
            // The timeout starts again, so that replicas which have just connected get all of it.
            progressAtMs = now();
        }
        setObstacle(found == null && isStalled() ? Obstacle.STALLED : found);
    }

    @Override
    public void describe(Info info) {
        update();
        BiConsumer<String, Object> field = info.in(Info.Section.REPLICATION);
        field.accept("sync_replicas_state", !on ? "off" : obstacle == null ? "ok" : Text.lowerCase(obstacle.name()));
        Leadership leadership = policy.get().leadership();
        if (on) {
            field.accept("sync_replicas_committed_offset", committed);
            field.accept("sync_replicas_uncertain_connections", abandonedConnections);
        }
        if (on && leadership != null) {
            List<Quorum> quorums = leadership.copy().quorums();
            field.accept("sync_replicas_term", leadership.copy().position().ballot());
            field.accept("sync_replicas_vouches", leadership.copy().isCaughtUp());
            field.accept(
                    "sync_replicas_awaited",
                    leadership.awaited().stream().map(NodeId::text).collect(Collectors.joining(",")));
            field.accept(
                    "sync_replicas_quorums",
                    quorums.stream().map(Quorum::toString).collect(Collectors.joining(" ")));
        }
    }

    private boolean isWanted() {
        if (!replication.isReplica()) {
            return settings.syncReplicas.get() > 0;
        }
        Leadership leadership = policy.get().leadership();
        if (leadership == null) {
            return false;
        }
        // A replica keeps its data for a while after it has abandoned it, or when it has yet to learn its new primary's
        // shard.
        boolean keepsOldData =
                (on || settings.syncReplicas.get() > 0) && leadership.copy().wasWrittenInDurableMode();
        return keepsOldData || !leadership.copy().quorums().isEmpty();
    }

    private void setMode(boolean wanted) {
        on = wanted;
        seenWrites = writes();
        lastWrite = replication.history().offset();
        committed = serverSettings.isCluster() ? LeaderState.NOTHING : lastWrite;
        progressAtMs = now();
        mustTellReplicas = true;
        confirmation = LeaderState.NOTHING;
        keyCounts.restart(lastWrite);
        uncommittedKeys = wanted ? new UncommittedKeys(lastWrite) : null;
        setObstacle(null);
    }

    /**
     * A number that rises with every write. It needs both counters: a replica without an AOF logs nothing, and a
     * primary also logs what changes no key.
     */
    private long writes() {
        return keyspace.changes() + writeLog.position();
    }

    private void advanceTo(long offset) {
        if (offset > committed) {
            mustTellReplicas |= committed < lastWrite;
            progressAtMs = isWaiting() ? now() : progressAtMs;
            committed = offset;
            if (serverSettings.isCluster() && !acknowledgers.hasNeverHadQuorum()) {
                replication.history().commit(offset);
            }
        }
    }

    private void setObstacle(@Nullable Obstacle found) {
        if (found == obstacle) {
            return;
        }
        obstacleSinceMs = obstacle == null ? now() : obstacleSinceMs;
        obstacle = found;
        if (found != null && !isObstacleBrief() && !replication.isReplica()) {
            log.warning("Refusing writes: " + found.text);
        }
        expiryControl.set(ExpiryControl.Obstacle.WRITES_REFUSED, refusesWrites());
        pauses.retryPostponed();
    }

    private boolean isWaiting() {
        return committed < Math.max(lastWrite, confirmation);
    }

    private boolean isStalled() {
        return isWaiting() && now() - progressAtMs > timeoutMs();
    }

    private void abandonHeldReplies() {
        abandonedConnections +=
                clients.failUncommitted(committed, committed < lastWrite || writes() != seenWrites, FATE_UNKNOWN);
    }

    private long timeoutMs() {
        return settings.syncReplicasTimeoutMs.get();
    }

    private long now() {
        return keyspace.storage().clock().elapsedMs();
    }
}
