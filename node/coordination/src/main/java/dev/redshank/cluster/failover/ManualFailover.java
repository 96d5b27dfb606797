package dev.redshank.cluster.failover;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.LocalRole;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.topology.ClusterMember;
import org.jspecify.annotations.Nullable;

/** The replica's side of CLUSTER FAILOVER. */
public final class ManualFailover {
    static final long TIMEOUT_MS = 5000;

    /** How much of the safe procedure to skip. */
    public enum Mode {
        /** The primary pauses writes, the replica catches up, and then it asks for votes. */
        PLAIN,
        /** The replica asks for votes without asking the primary. */
        FORCE,
        /** The replica asks neither the primary nor the voters. */
        TAKEOVER,
        /** The replica asks no voter, but its prepare phase must show that it has every acknowledged write. */
        SAFE_TAKEOVER
    }

    private sealed interface Stage {}

    /** The primary has been asked to pause its writes. */
    private record AwaitingPause() implements Stage {}

    /** The primary has paused at this offset, which this replica has yet to reach. */
    private record CatchingUp(long offset) implements Stage {}

    /** This replica may ask for votes, although its primary has not failed. */
    private record Ready(boolean forced) implements Stage {}

    /** A safe takeover waits for the prepare phase of durable mode. */
    private record Preparing() implements Stage {}

    private record Attempt(ClusterMember primary, long startedAtMs, Stage stage) {
        Attempt at(Stage next) {
            return new Attempt(primary, startedAtMs, next);
        }
    }

    private final ClusterContext context;
    private final Messenger messenger;
    private final LocalRole role;
    private final Promotion promotion;
    private final Leadership leadership;
    private @Nullable Attempt attempt;

    public ManualFailover(
            ClusterContext context, Messenger messenger, LocalRole role, Promotion promotion, Leadership leadership) {
        this.leadership = leadership;
        this.context = context;
        this.messenger = messenger;
        this.role = role;
        this.promotion = promotion;
    }

    public void start(Mode mode) {
        RefusedException.refuseIf(context.myself().isPrimary(), "You should send CLUSTER FAILOVER to a replica");
        ClusterMember primary = context.myPrimary();
        if (primary == null) {
            throw new RefusedException("I'm a replica but my master is unknown to me");
        }
        RefusedException.refuseIf(
                mode == Mode.PLAIN && (primary.isFailed() || !primary.contact().isConnected()),
                "Master is down or failed, please use CLUSTER FAILOVER FORCE");
        if (mode == Mode.SAFE_TAKEOVER) {
            RefusedException.refuseIf(
                    leadership.copy().quorums().isEmpty() || role.advertisedOffset() == 0,
                    "TAKEOVER SAFE needs a copy that was made in durable mode");
            RefusedException.refuseIf(!primary.isFailedOrSuspected(), "Master is up, please use CLUSTER FAILOVER");
        }
        context.log().notice("Manual failover requested: " + mode);
        switch (mode) {
            case PLAIN -> requestPause(primary);
            case FORCE -> attempt = new Attempt(primary, context.nowMs(), new Ready(true));
            case SAFE_TAKEOVER -> attempt = new Attempt(primary, context.nowMs(), new Preparing());
            case TAKEOVER -> promotion.promote(primary, context.topology().nextEpoch(), true);
        }
    }

    /** Starts a failover at the request of a primary that is about to stop. */
    public void onHandOver(ClusterMember sender) {
        if (context.myself().isReplicaOf(sender) && attempt == null) {
            context.log().notice("Taking over from " + sender + ", which is shutting down");
            requestPause(sender);
        }
    }

    private void requestPause(ClusterMember primary) {
        attempt = new Attempt(primary, context.nowMs(), new AwaitingPause());
        messenger.send(primary, Body.Signal.PAUSE_REQUEST);
    }

    public void onHeader(ClusterMember sender, Header header) {
        if (attempt != null
                && attempt.primary.equals(sender)
                && header.has(Header.PAUSED)
                && (attempt.stage instanceof AwaitingPause || attempt.stage instanceof CatchingUp)) {
            attempt = attempt.at(new CatchingUp(header.replicationOffset()));
        }
    }

    public void advance() {
        if (attempt == null) {
            return;
        }
        if (!context.myself().isReplicaOf(attempt.primary)) {
            attempt = null;
        } else if (hasExpired(attempt)) {
            context.log().warning("Manual failover timed out");
            attempt = null;
        } else if (attempt.stage instanceof CatchingUp(long offset)
                && role.hasPrimarysHistory()
                && context.data().replicationOffset() >= offset) {
            attempt = attempt.at(new Ready(false));
        } else if (attempt.stage instanceof Preparing && leadership.prepareForElection()) {
            promotion.promote(attempt.primary, context.topology().nextEpoch(), false);
            attempt = null;
        }
    }

    /** Whether clients are paused while this replica reads the last of the stream. */
    public boolean isCatchingUp() {
        return attempt != null && attempt.stage instanceof CatchingUp;
    }

    boolean isReady() {
        return attempt != null && attempt.stage instanceof Ready && !hasExpired(attempt);
    }

    boolean isForced() {
        return attempt != null && attempt.stage instanceof Ready(boolean forced) && forced;
    }

    private boolean hasExpired(Attempt current) {
        return context.elapsedMs(current.startedAtMs) > TIMEOUT_MS;
    }
}
