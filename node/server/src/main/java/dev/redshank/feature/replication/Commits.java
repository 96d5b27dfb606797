package dev.redshank.feature.replication;

import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.engine.BlockedOnKeys;
import dev.redshank.engine.CallStack;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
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
 * Durable mode on the data path. It knows up to which offset no failover can undo a write, and so which replies may
 * leave. A primary learns that from its replicas, and passes it on to them for their own readers.
 */
public final class Commits implements Feature {
    /** The word that REPLCONF GETACK carries in place of an offset when the whole stream so far is committed. */
    private static final String EVERYTHING = "all";

    private static final int SHOWS_DATA =
            Flag.READONLY.bit() | Flag.WRITE.bit() | Flag.NO_MANDATORY_KEYS.bit() | Flag.SHOWS_DATA.bit();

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
    private final BlockedOnKeys blockedOnKeys;
    private final Replication replication;
    private final Log log;
    private final Acknowledgers acknowledgers;
    private final KeyCounts keyCounts;
    private boolean on;
    private boolean wasReplica;
    private long committed = LeaderState.NOTHING;
    private long lastWrite;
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
            BlockedOnKeys blockedOnKeys,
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
        this.blockedOnKeys = blockedOnKeys;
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

    /** The offset that a reply which shows the data as it is now must wait for. */
    public long neededOffset() {
        return on ? lastWrite : LeaderState.NOTHING;
    }

    public long committedOffset() {
        return on ? committed : Long.MAX_VALUE;
    }

    /** Whether writes are under way that the replicas can be expected to acknowledge. */
    public boolean awaitsReplicas() {
        update();
        return on && obstacle == null && committed < lastWrite;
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

    /** Throws if the command cannot be answered, and returns true if that is likely to change in a moment. */
    public boolean holdsBack(Client client, int flags) {
        if (!on) {
            return false;
        }
        boolean showsData = (flags & SHOWS_DATA) != 0;
        boolean blocked = obstacle != null
                && (Flag.WRITE.in(flags)
                        || (showsData && committed < lastWrite)
                        || (obstacle == Obstacle.NOT_LEADING && Flag.mayWrite(flags)));
        if (blocked && isBrief() && !blockedOnKeys.isRetrying()) {
            return true;
        }
        if (blocked) {
            throw refusal();
        }
        // A replica hears of commits only from its primary. Without a link, a read that ran now could never be
        // answered.
        Upstream upstream = replication.upstream();
        if (showsData
                && committed < lastWrite
                && upstream != null
                && !upstream.isLinkUp()
                && !blockedOnKeys.isRetrying()) {
            return true;
        }
        if (showsData) {
            client.set(ClientFlag.SAW_DATA, true);
        }
        return false;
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
        }
        if (on && mustTellReplicas && !callStack.isRunning()) {
            // During a pause the offset must stand still, unless a write waits for its acknowledgement.
            if (committed < lastWrite || !pauses.writesArePaused()) {
                mustTellReplicas = false;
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
            progressAtMs = committed >= lastWrite ? now() : progressAtMs;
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
        return leadership != null && !leadership.copy().quorums().isEmpty();
    }

    private void setMode(boolean wanted) {
        on = wanted;
        seenWrites = writes();
        lastWrite = replication.history().offset();
        committed = serverSettings.isCluster() ? LeaderState.NOTHING : lastWrite;
        progressAtMs = now();
        mustTellReplicas = true;
        keyCounts.restart(lastWrite);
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
            if (committed < lastWrite) {
                mustTellReplicas = true;
                progressAtMs = now();
            }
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
        if (found != null && !isBrief()) {
            log.warning("Refusing writes: " + found.text);
        }
        expiryControl.set(ExpiryControl.Obstacle.WRITES_REFUSED, refusesWrites());
        pauses.retryPostponed();
    }

    private boolean isBrief() {
        return (obstacle == Obstacle.NOT_LEADING
                        || obstacle == Obstacle.TOO_FEW_REPLICAS
                        || obstacle == Obstacle.TOO_FEW_ZONES)
                && now() - obstacleSinceMs < timeoutMs()
                && acknowledgers.areEnoughReachable();
    }

    private boolean isStalled() {
        return committed < lastWrite && now() - progressAtMs > timeoutMs();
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
