package dev.redshank.feature.cluster;

import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.protocol.ClusterAdmin;
import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.Connection;
import dev.redshank.feature.bus.ClusterDriver;
import dev.redshank.feature.slotmigration.AtomicMoves;
import dev.redshank.platform.Loop;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.store.Database;
import java.util.Arrays;
import java.util.function.Consumer;

/** The protocol of a node whose data has been loaded, as the CLUSTER subcommands use it. */
public final class RunningCluster {
    private static final long HANDOVER_POLL_MS = 2;
    private static final long HANDOVER_TIMEOUT_MS = 5000;

    private final ClusterSettings settings;
    private final Loop loop;
    private final LocalNodeState localState;
    private final SlotDropper dropper;
    private final ClusterDriver driver;

    private final AtomicMoves moves;
    private final Router router;
    private final SlotStateFeed slotStates;

    public RunningCluster(
            Database database,
            ClusterDriver driver,
            LocalNodeState localState,
            Router router,
            AtomicMoves moves,
            SlotStateFeed slotStates,
            SlotDropper dropper,
            ClusterSettings settings,
            Loop loop) {
        this.settings = settings;
        this.loop = loop;
        this.driver = driver;
        this.localState = localState;
        this.router = router;
        this.moves = moves;
        this.slotStates = slotStates;
        this.dropper = dropper;
        database.onFlushed(() -> {
            if (database.keyspace().databases().size() == 1) {
                dropper.cancel();
            }
            moves.onFlushed();
        });
    }

    ClusterDriver driver() {
        return driver;
    }

    ClusterProtocol protocol() {
        return driver.protocol();
    }

    Topology topology() {
        return protocol().topology();
    }

    SlotSet shardSlots() {
        return topology().primaryOrSelf(topology().myself()).slots();
    }

    LocalNodeState localState() {
        return localState;
    }

    AtomicMoves moves() {
        return moves;
    }

    Router router() {
        return router;
    }

    SlotStateFeed slotStates() {
        return slotStates;
    }

    boolean usesLease() {
        return settings.leaseMs.get() > 0;
    }

    SlotDropper dropper() {
        return dropper;
    }

    /**
     * Prepares slots for an administrator's change: it refuses those of an atomic move, and deletes stale keys so that
     * they cannot come back.
     */
    void reclaim(SlotSet slots) {
        try {
            protocol().moves().checkUntouched(slots);
        } catch (RefusedException e) {
            throw ErrorReply.err(e.reason());
        }
        Arrays.stream(slots.toArray()).forEach(dropper::finishNow);
    }

    /** Runs an administrator's request, and answers OK once its outcome is on disk. */
    void administer(Call call, Consumer<ClusterAdmin> request) {
        administer(call, request, ReplyWriter::ok);
    }

    void administer(Call call, Consumer<ClusterAdmin> request, Consumer<ReplyWriter> reply) {
        call.noEffect();
        try {
            driver.input(protocol -> protocol.administer(request));
        } catch (RefusedException e) {
            throw ErrorReply.err(e.reason());
        }
        reply.accept(call.reply());
        Connection connection = call.client().connection();
        if (connection != null && call.client().role() == Client.Role.NORMAL) {
            // The client is not suspended, so the changes of a pipeline share their writes of nodes.conf.
            driver.gate().whenStored(connection.withholdReplies());
        }
    }

    /** Lets a replica take over if one can, and calls {@code done} when nodes.conf is up to date. */
    void prepareToStop(boolean failoverAsked, Runnable done) {
        if ((failoverAsked || settings.handoverOnShutdown.get()) && protocol().canHandOver()) {
            driver.input(protocol -> protocol.administer(ClusterAdmin::handOver));
            awaitHandover(localState.nowMs() + HANDOVER_TIMEOUT_MS, done);
        } else {
            driver.gate().whenStored(done);
        }
    }

    private void awaitHandover(long deadlineMs, Runnable done) {
        if (protocol().canHandOver() && localState.nowMs() < deadlineMs) {
            loop.after(HANDOVER_POLL_MS, () -> awaitHandover(deadlineMs, done));
        } else {
            driver.gate().whenStored(done);
        }
    }
}
