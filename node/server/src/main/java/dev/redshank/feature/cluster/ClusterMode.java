package dev.redshank.feature.cluster;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.protocol.ClusterAdmin;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.config.InvalidValueException;
import dev.redshank.config.StartupException;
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
import dev.redshank.feature.bus.NodesFile;
import dev.redshank.feature.replication.ReplicaOptions;
import dev.redshank.feature.slotmigration.AtomicMoves;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Network;
import dev.redshank.resp.ErrorReply;
import dev.redshank.server.Node;
import dev.redshank.server.Settings;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Cluster mode as the rest of the node sees it. Outside cluster mode it only refuses the cluster commands. */
public final class ClusterMode implements Feature {
    private record Opened(NodesFile file, Topology topology, LiveSettings settings) {}

    private final Node node;
    private @Nullable Opened opened;
    private @Nullable RunningCluster running;

    public ClusterMode(Node node) {
        this.node = node;
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("cluster");
        group.container("cluster", "3.0.0", "Holds the cluster commands.");
        ClusterTable subcommands = new ClusterTable(group, this::running);
        MembershipCommands.register(subcommands);
        SlotCommands.register(subcommands);
        ReportCommands.register(subcommands);
        SlotMapReply.register(subcommands);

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
        Settings settings = node.settings();
        if (!settings.server.isCluster()) {
            return;
        }
        missingPort().ifPresent(problem -> {
            throw new StartupException(problem);
        });
        NodesFile file = NodesFile.open(settings.persistence.resolve(settings.cluster.configFile.get()));
        Topology topology = file.read().orElseGet(() -> Topology.fresh(new SecureRandom()));
        topology.setTlsFirst(settings.tls.cluster.get());
        LiveSettings live = new LiveSettings(settings);
        listen(live.busPort());
        opened = new Opened(file, topology, live);
        node.persistence()
                .snapshots()
                .addFacts(() -> SnapshotFacts.of(topology, node.keyspace().database(0)));
        Stream.of(settings.server.port, settings.tls.port, settings.tls.cluster)
                .forEach(setting -> setting.onChange(() -> portsChanged(topology)));
        node.network().preferIpv6When(() -> usesIpv6(topology));
        node.log().notice("This is cluster node " + topology.myself().id());
        // Loading must know the role, so that a replica keeps expired keys and can resume from its offset.
        if (!topology.myself().isPrimary()) {
            followPrimary();
        } else if (topology.myself().isVoter()) {
            // Its offset will be compared with its replicas', so expiry must not advance it.
            node.pauses().begin(Pauses.Reason.CLUSTER);
        }
    }

    /** Points a replica at its primary's port for TLS or at the plain one, as tls-replication says. */
    void followPrimary() {
        Topology topology = Objects.requireNonNull(opened).topology;
        if (!topology.myself().isPrimary()) {
            NodeAddress address = topology.headOf(topology.myself()).address();
            boolean likeTheBus = node.settings().tls.replication.get() == topology.isTlsFirst();
            NodeAddress primary = likeTheBus ? address : address.preferOtherPort();
            node.replication().replicateFrom(new Endpoint(primary.ip(), primary.port()));
        }
    }

    /** On hosts with both families, a cluster keeps to the one that it was formed with. */
    private static boolean usesIpv6(Topology topology) {
        return topology.members().stream()
                .flatMap(member -> IpLiterals.normalize(member.address().ip()).stream())
                .findFirst()
                .orElse("")
                .contains(":");
    }

    private Optional<String> missingPort() {
        Settings settings = node.settings();
        boolean tls = settings.tls.cluster.get();
        return (tls ? settings.tls.port : settings.server.port).get() != 0
                ? Optional.empty()
                : Optional.of(
                        tls
                                ? "In cluster mode tls-cluster needs a tls-port"
                                : "In cluster mode port 0 needs tls-cluster");
    }

    private void portsChanged(Topology topology) {
        missingPort().ifPresent(problem -> {
            throw new InvalidValueException(problem);
        });
        topology.setTlsFirst(node.settings().tls.cluster.get());
    }

    private void listen(int port) {
        if (port > NodeAddress.MAX_PORT) {
            throw new StartupException("In cluster mode the port must be from 1 to 55535, unless cluster-port is set");
        }
        try {
            node.network().listen(node.settings().server.bind.get(), port, Network.Service.BUS, this::accept);
        } catch (IOException e) {
            throw new StartupException("Cannot listen on the cluster bus port " + port + ": " + e.getMessage());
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
            SnapshotFacts.onLoadedAtStart(node.settings().persistence.loadedFacts(), opened.topology);
            running = new RunningCluster(node, opened.file, opened.topology, opened.settings);
            running.driver().start(opened.settings.secrets());
            followSecrets(running.driver().transport(), opened.settings);
            node.settings().tls.replication.onChange(this::followPrimary);
            AtomicMoves moves = running.moves();
            node.settings().replication.syncReplicas.onChange(() -> moves.pokeAfter(0));
            node.shutdown().prepareWith(running::prepareToStop);
        }
    }

    /** After the command, so that one that fails and is undone changes nothing. */
    private void followSecrets(BusTransport transport, LiveSettings live) {
        ClusterSettings settings = node.settings().cluster;
        Runnable apply = () -> transport.changeSecrets(live.secrets());
        Stream.of(settings.secret, settings.secretAlso, settings.secretRequired, settings.secretGraceSeconds)
                .forEach(setting -> setting.onChange(() -> node.loop().post(apply)));
    }

    @Override
    public void tick() {
        if (running != null) {
            running.dropper().resume();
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

    /** Whether a request may now have keys of several slots. */
    public boolean allowsCrossSlot() {
        return running().router().allowsCrossSlot();
    }

    /** Redirects the blocked clients whose slot this node no longer serves. Also called outside cluster mode. */
    public void releaseBlockedClients() {
        if (running != null) {
            running.releaseBlockedClients();
        }
    }

    /** A full sync skips a part of the stream, and with it the end of any slot move that this replica knew of. */
    public void dataReplaced() {
        if (running != null) {
            running.slotStates().onDataReplaced();
        }
    }

    /** Also called outside cluster mode. */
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

    /** Throws if replicas must not copy this node's data now. Also called outside cluster mode. */
    public void checkMayServeSync(ReplicaOptions asker) {
        Leadership leadership = leadership();
        if (leadership != null
                && leadership.isOn()
                && node.replication().isReplica()
                && !asker.clusterNodeId.isEmpty()) {
            throw new ErrorReply("NOMASTERLINK In durable mode a member copies only its shard's leader");
        }
        // The bus may yet tell that this replica has more, and it should then take over instead of refusing a sync.
        boolean unheard = topology()
                .map(topology -> topology.named(asker.clusterNodeId))
                .filter(member -> member.contact().heardAtMs == Contact.NEVER)
                .isPresent();
        if (isRecovering() || unheard || (leadership != null && leadership.isWaitingToLead())) {
            throw new ErrorReply("LOADING This primary has restarted and is checking whether a replica has more data");
        }
    }

    /** Whether this replica may dial its primary: in a cluster, only once the bus has shown who is at that address. */
    public boolean mayConnectToPrimary() {
        return opened == null || (running != null && running.protocol().isPrimaryVerified());
    }

    /** Sends a message to the other nodes, or to the rest of the shard. Only in cluster mode. */
    public void publish(Slice channel, Slice message, boolean sharded) {
        if (running != null) {
            running.driver().publish(new Body.Publish(sharded, channel.toByteArray(), message.toByteArray()));
        }
    }

    /** What CLUSTER INFO says, or nothing outside cluster mode and during the first load. */
    public Map<String, Object> infoFields() {
        return running == null ? Map.of() : ReportCommands.infoFields(running);
    }

    public boolean isRecovering() {
        return running != null && running.protocol().isRecovering();
    }

    /** Null outside cluster mode and during the first load. */
    public @Nullable Leadership leadership() {
        return running == null ? null : running.protocol().leadership();
    }

    /** The data has changed outside the replication stream. Also called outside cluster mode. */
    public void historyBroken() {
        RunningCluster cluster = running;
        if (cluster != null) {
            node.loop().post(() -> cluster.driver().input(protocol -> protocol.administer(ClusterAdmin::restate)));
        }
    }

    public Optional<Topology> topology() {
        return Optional.ofNullable(opened).map(Opened::topology);
    }

    private void setFlag(Call call, ClientFlag flag, boolean on) {
        requireClusterMode();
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
