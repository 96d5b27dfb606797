package dev.redshank.feature.cluster;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.core.ProtocolEnvironment;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.cluster.protocol.ClusterAdmin;
import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.Connection;
import dev.redshank.engine.Pauses;
import dev.redshank.feature.bus.ClusterDriver;
import dev.redshank.feature.bus.NodesFile;
import dev.redshank.feature.replication.Upstream;
import dev.redshank.feature.slotmigration.AtomicMoves;
import dev.redshank.feature.slotmigration.ShardRecords;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.server.Node;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** Joins the protocol to the rest of a node whose data has been loaded. */
final class RunningCluster implements ClusterDriver.Owner {
    private static final long HANDOVER_POLL_MS = 2;
    private static final long HANDOVER_TIMEOUT_MS = 5000;

    private final Node node;
    private final NodeFacts facts;
    private final SlotDropper dropper;
    private final ClusterDriver driver;
    private final ShardRecords notes;
    private final AtomicMoves moves;
    private final Router router;
    private final SlotStateFeed slotStates;
    private long routedVersion;
    private boolean routedOk;
    private boolean handingOver;
    private boolean couldFollow;

    RunningCluster(Node node, NodesFile file, Topology topology, LiveSettings settings) {
        this.node = node;
        this.notes = new ShardRecords(node);
        this.facts = new NodeFacts(node, notes);
        this.dropper = new SlotDropper(node, () -> moves().pokeAfter(0));
        RandomGenerator random = new SplittableRandom(new SecureRandom().nextLong());
        ProtocolEnvironment environment = new ProtocolEnvironment(settings, facts, random, facts, node.log());
        this.driver = new ClusterDriver(file, topology, environment, node.loop(), node.network(), this);
        this.moves = new AtomicMoves(node, driver, notes);
        this.router = new Router(node, driver.protocol(), moves);
        this.slotStates = new SlotStateFeed(node, driver);
        node.migrations().adopt(moves);
        node.keyspace().database(0).onFlushed(() -> {
            dropper.cancel();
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

    NodeFacts facts() {
        return facts;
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
        return node.settings().cluster.leaseMs.get() > 0;
    }

    SlotDropper dropper() {
        return dropper;
    }

    /** Before an administrator changes these slots: no atomic move may have them, and no old key may come back. */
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
    void prepareToStop(Runnable done) {
        if (node.settings().cluster.handoverOnShutdown.get() && protocol().canHandOver()) {
            driver.input(protocol -> protocol.administer(ClusterAdmin::handOver));
            awaitHandover(facts.nowMs() + HANDOVER_TIMEOUT_MS, done);
        } else {
            driver.gate().whenStored(done);
        }
    }

    private void awaitHandover(long deadlineMs, Runnable done) {
        if (protocol().canHandOver() && facts.nowMs() < deadlineMs) {
            node.loop().after(HANDOVER_POLL_MS, () -> awaitHandover(deadlineMs, done));
        } else {
            driver.gate().whenStored(done);
        }
    }

    @Override
    public void perform(ClusterEffect effect) {
        switch (effect) {
            case ClusterEffect.ReplicateFrom _ -> {
                dropper.cancel();
                node.cluster().followPrimary();
            }
            case ClusterEffect.BecomePrimary(boolean forced) ->
                node.replication().becomePrimary(forced);
            case ClusterEffect.SetSyncReplicas(int count) ->
                node.settings().replication.syncReplicas.set(count);
            case ClusterEffect.PauseWrites _ -> handingOver = true;
            case ClusterEffect.ResumeWrites _ -> handingOver = false;
            case ClusterEffect.DropSlot(int slot) -> dropper.drop(slot);
            case ClusterEffect.DropAllKeys _ -> {
                node.replication().breakHistory();
                node.keyspace().database(0).setAuxFields(Map.of());
                node.keyspace().database(0).flush(true);
                node.tracking().invalidateAll();
            }
            case ClusterEffect.RecordMove(Move move) -> notes.record(move);
            case ClusterEffect.RecordQuorums(QuorumRecord charter) -> {
                notes.record(charter);
                Optional.ofNullable(protocol().leadership().leaderState()).ifPresent(LeaderState::onRecorded);
                moves.pokeAfter(0);
            }
            case ClusterEffect.EraseMove(NodeId id) -> notes.erase(id);
            case ClusterEffect.Deliver(Body.Publish publish) ->
                node.pubSub().deliverFromBus(publish.channel(), publish.payload(), publish.sharded());
            case ClusterEffect.Send _, ClusterEffect.Dial _, ClusterEffect.Close _ ->
                throw new IllegalArgumentException("not for the node: " + effect);
        }
    }

    @Override
    public void settled() {
        obeyPromises();
        if (handingOver || protocol().isRecovering() || protocol().leadership().isWaitingToLead()) {
            node.pauses().begin(Pauses.Reason.CLUSTER);
        } else {
            node.pauses().end(Pauses.Reason.CLUSTER);
        }
        moves.reconcile();
        slotStates.sendChanges();
        if (routedVersion != topology().version() || routedOk != protocol().isOk()) {
            routedVersion = topology().version();
            routedOk = protocol().isOk();
            releaseBlockedClients();
            SlotSet ours = topology().headOf(topology().myself()).slots();
            node.pubSub().dropShardChannels(slot -> !ours.contains(slot));
        }
    }

    /** A replica that has promised another member's ballot must acknowledge its primary no more. */
    private void obeyPromises() {
        Upstream upstream = node.replication().upstream();
        boolean mayFollow = protocol().leadership().mayFollowPrimary();
        if (upstream != null && upstream.isActive() && !mayFollow) {
            upstream.disconnect("a member of this shard is bidding for the lead");
        } else if (mayFollow && !couldFollow) {
            node.loop().post(node.replication()::tick);
        }
        couldFollow = mayFollow;
    }

    void releaseBlockedClients() {
        node.blockedOnKeys().releaseIf(router::checkBlocked);
    }

    @Override
    public void storeFailed(String cause) {
        node.shutdown().fatal(cause);
    }
}
