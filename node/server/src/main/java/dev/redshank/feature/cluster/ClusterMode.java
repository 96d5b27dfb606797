package dev.redshank.feature.cluster;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.protocol.ClusterAdmin;
import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.feature.bus.BusTransport;
import dev.redshank.feature.bus.ClusterDriver;
import dev.redshank.feature.diagnostics.SlotStatistics;
import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.persistence.Snapshots;
import dev.redshank.feature.pubsub.PublishRelay;
import dev.redshank.feature.replication.ReplicaOptions;
import dev.redshank.feature.replication.Replication;
import dev.redshank.feature.replication.ReplicationPolicy;
import dev.redshank.feature.slotmigration.AtomicMoves;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.resp.ErrorReply;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Cluster mode as the rest of the node sees it. Outside cluster mode it only refuses the cluster commands. */
public final class ClusterMode implements Feature, ReplicationPolicy, PublishRelay {

    private final SlotStatistics slotStatistics;
    private final ClusterStartup startup;
    private final Function<ClusterStartup.Opened, RunningCluster> run;
    private final Dataset dataset;
    private final Snapshots snapshots;
    private final Pauses pauses;
    private final Replication replication;
    private ClusterStartup.@Nullable Opened opened;
    private @Nullable RunningCluster running;

    public ClusterMode(
            ClusterStartup startup,
            Function<ClusterStartup.Opened, RunningCluster> run,
            Dataset dataset,
            Snapshots snapshots,
            Pauses pauses,
            Replication replication,
            SlotStatistics slotStatistics) {
        this.slotStatistics = slotStatistics;
        this.startup = startup;
        this.run = run;
        this.dataset = dataset;
        this.snapshots = snapshots;
        this.pauses = pauses;
        this.replication = replication;
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("cluster");
        group.container("cluster", "3.0.0", "Holds the cluster commands.");
        ClusterTable subcommands = new ClusterTable(group, this::running);
        new MembershipCommands(replication.guard()).register(subcommands);
        new SlotCommands(this::recordChanged, replication, dataset.log()).register(subcommands);
        ReportCommands.register(subcommands);
        SlotMapReply.register(subcommands);
        new SlotStatsCommand(slotStatistics).register(subcommands);
        new ClusterScan(this::running, dataset.keyspace().storage().random()).register(group);
        RedisMigration.register(subcommands, table.group("server", Category.KEYSPACE), this::running);

        CommandGroup switches = table.group("cluster", Category.CONNECTION);
        switches.add("asking", 1, call -> setFlag(call, ClientFlag.ASKING, true))
                .flags(Flag.FAST)
                .doc("3.0.0", "Lets the next command use a slot that is being imported.", "");
        switches.add("readonly", 1, call -> setFlag(call, ClientFlag.READONLY, true))
                .flags(Flag.LOADING, Flag.STALE, Flag.FAST)
                .doc("3.0.0", "Lets this connection read from a replica.", "");
        switches.add("readwrite", 1, call -> setFlag(call, ClientFlag.READONLY, false))
                .flags(Flag.LOADING, Flag.STALE, Flag.FAST)
                .doc("3.0.0", "Undoes READONLY.", "");
    }

    @Override
    public void start() {
        opened = startup.open(this::accept).orElse(null);
        if (opened == null) {
            return;
        }
        Topology topology = opened.topology();
        snapshots.addAuxFields(() -> SnapshotAuxFields.of(topology, dataset.keyspace()));
        // Loading must know the role, so that a replica keeps expired keys and can resume from its offset.
        if (!topology.myself().isPrimary()) {
            opened.follower().follow();
        } else if (topology.myself().isVoter()) {
            // A restarted primary's offset will be compared with its replicas', so expiry must not advance it.
            pauses.begin(Pauses.Reason.CLUSTER);
        }
    }

    private LinkHandler accept(Link socket) {
        return running == null
                ? BusTransport.turnAway(socket)
                : running.driver().transport().accept(socket);
    }

    @Override
    public void loaded() {
        if (opened != null) {
            SnapshotAuxFields.onLoadedAtStart(dataset.loadedAux(), opened.topology());
            running = run.apply(opened);
            running.driver().start(opened.settings().secrets());
            followSecrets(running.driver().transport(), opened.settings());
            opened.settings().onTlsReplicationChange(opened.follower()::follow);
            ClusterDriver driver = running.driver();
            opened.settings().onAnnouncedChange(() -> driver.input(ClusterProtocol::refreshMyself));
            AtomicMoves moves = running.moves();
            opened.settings().onQuorumChange(() -> moves.reviewAfter(0));
        }
    }

    /** Applies new secrets after CONFIG SET has ended, so that one that fails and is undone changes nothing. */
    private void followSecrets(BusTransport transport, LiveSettings live) {

        Runnable apply = () -> transport.changeSecrets(live.secrets());
        live.onSecretsChange(() -> dataset.loop().post(apply));
    }

    @Override
    public void tick() {
        if (running != null) {
            running.dropper().resume();
            running.moves().tick();
        }
    }

    @Override
    public void resetClient(Client client) {
        if (running != null) {
            running.moves().resetClient(client);
        }
    }

    @Override
    public void close() {
        if (running != null) {
            running.moves().close();
        }
    }

    /** Lets a replica take over if one can, and calls {@code done} when nodes.conf is up to date. */
    public void prepareToStop(boolean failoverAsked, Runnable done) {
        if (running == null) {
            done.run();
        } else {
            running.prepareToStop(failoverAsked, done);
        }
    }

    /** In a cluster a message goes over the bus. Otherwise a primary sends it down the replication stream. */
    @Override
    public void relay(Call call, boolean sharded) {
        if (running != null) {
            running.driver()
                    .publish(new Body.Publish(
                            sharded, call.arg(1).toByteArray(), call.arg(2).toByteArray()));
        } else if (!call.isCluster() && !replication.isReplica()) {
            call.effectAsReceived();
        }
    }

    @Override
    public void resetStatistics() {
        if (running != null) {
            running.protocol().sent().reset();
            running.protocol().received().reset();
        }
    }

    /**
     * Throws MOVED, ASK, TRYAGAIN, CROSSSLOT or CLUSTERDOWN unless this node serves these keys, of which there is at
     * least one. For EXEC they are those of the whole transaction. It runs for every request in cluster mode, so it must
     * allocate nothing. The command is {@link Client#lastCommand}.
     */
    public void route(Client client, KeyList keys, int flags) {
        running().router().route(client, keys, flags);
    }

    /** For DEBUG: keeps atomic moves from going on to the pause of their writes. */
    public void holdMovesBeforePause(boolean hold) {
        requireClusterMode();
        Objects.requireNonNull(opened).settings().holdMovesBeforePause(hold);
    }

    /** The bus, for DEBUG. */
    public BusTransport transport() {
        return running().driver().transport();
    }

    /** Whether this node is a primary whose slots the cluster would lose with it. */
    public boolean ownsSlots() {
        return running != null && running.topology().myself().isVoter();
    }

    /** Whether a request may now have keys of several slots. */
    public boolean allowsCrossSlot() {
        return running().router().allowsCrossSlot();
    }

    /** Redirects the blocked clients whose slot this node no longer serves. Also called outside cluster mode. */
    public void releaseBlockedClients() {
        if (running != null) {
            running.router().releaseBlockedClients();
        }
    }

    /** A full sync skips a part of the stream, and with it the end of any slot move that this replica knew of. */
    public void dataReplaced() {
        if (running != null) {
            running.slotStates().onDataReplaced();
        }
    }

    @Override
    public void replicaAttached(ReplicaOptions options) {
        if (running != null && !options.clusterNodeId.isEmpty()) {
            running.slotStates().onReplicaAttached();
        }
    }

    /** The primary's stream holds a PING with this message. Also called outside cluster mode. */
    public void primaryPinged(String message) {
        if (running != null) {
            running.slotStates().onPrimaryPing(message);
        }
    }

    @Override
    public void checkMayServeSync(ReplicaOptions asker) {
        Leadership leadership = leadership();
        if (leadership != null && leadership.isOn() && replication.isReplica() && !asker.clusterNodeId.isEmpty()) {
            throw new ErrorReply("NOMASTERLINK In durable mode a member copies only its shard's leader");
        }
        // A member that the bus has not heard from may have more data than this node, and should then take over instead
        // of syncing.
        boolean unheard = topology()
                .map(topology -> topology.named(asker.clusterNodeId))
                .filter(member -> member.contact().heardAtMs == Contact.NEVER)
                .isPresent();
        if (isRecovering() || unheard || (leadership != null && leadership.isWaitingToLead())) {
            throw new ErrorReply("LOADING This primary has restarted and is checking whether a replica has more data");
        }
    }

    @Override
    public boolean confirmsReads() {
        return opened != null && !opened.settings().allowsReadsWhenDown();
    }

    @Override
    public boolean mayConnectToPrimary() {
        return opened == null || (running != null && running.protocol().isPrimaryVerified());
    }

    /** What CLUSTER INFO says, or nothing outside cluster mode and during the first load. */
    public Map<String, Object> infoFields() {
        return running == null ? Map.of() : ReportCommands.infoFields(running);
    }

    public boolean isRecovering() {
        return running != null && running.protocol().isRecovering();
    }

    @Override
    public @Nullable Leadership leadership() {
        return running == null ? null : running.protocol().leadership();
    }

    /** The data has changed outside the replication stream. Also called outside cluster mode. */
    public void historyBroken() {
        RunningCluster cluster = running;
        if (cluster != null) {
            dataset.loop()
                    .post(() -> cluster.driver().input(protocol -> protocol.administer(ClusterAdmin::forceLeadership)));
        }
    }

    @Override
    public Optional<Topology> topology() {
        return Optional.ofNullable(opened).map(ClusterStartup.Opened::topology);
    }

    private void recordChanged() {
        if (running != null) {
            running.moves().reconcile();
        }
    }

    private void setFlag(Call call, ClientFlag flag, boolean on) {
        // Outside a cluster READONLY matters only to a client that follows redirects.
        if (flag == ClientFlag.ASKING) {
            requireClusterMode();
        }
        call.client().set(flag, on);
        call.reply().ok();
    }

    private RunningCluster running() {
        if (running == null) {
            requireClusterMode();
            throw new ErrorReply("LOADING Redis is loading the dataset in memory");
        }
        return running;
    }

    private void requireClusterMode() {
        if (opened == null) {
            throw ErrorReply.err("This instance has cluster support disabled");
        }
    }
}
