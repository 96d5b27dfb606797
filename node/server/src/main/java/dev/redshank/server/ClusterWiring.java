package dev.redshank.server;

import dev.redshank.cluster.core.ProtocolEnvironment;
import dev.redshank.cluster.migration.MoveJob;
import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.engine.Client;
import dev.redshank.engine.LateBound;
import dev.redshank.feature.bus.ClusterDriver;
import dev.redshank.feature.bus.KeepAlives;
import dev.redshank.feature.bus.ReplicationEndpoints;
import dev.redshank.feature.cluster.ClusterMode;
import dev.redshank.feature.cluster.ClusterStartup;
import dev.redshank.feature.cluster.EffectHandler;
import dev.redshank.feature.cluster.LocalNodeState;
import dev.redshank.feature.cluster.ProtocolOwner;
import dev.redshank.feature.cluster.Router;
import dev.redshank.feature.cluster.RunningCluster;
import dev.redshank.feature.cluster.SlotDropper;
import dev.redshank.feature.cluster.SlotStateFeed;
import dev.redshank.feature.memory.MemoryLimit;
import dev.redshank.feature.migration.KeyMigrations;
import dev.redshank.feature.replication.Replication;
import dev.redshank.feature.slotmigration.AtomicMoves;
import dev.redshank.feature.slotmigration.Export;
import dev.redshank.feature.slotmigration.ExportLink;
import dev.redshank.feature.slotmigration.Import;
import dev.redshank.feature.slotmigration.ShardRecords;
import dev.redshank.feature.slotmigration.SlotHolds;
import dev.redshank.feature.slotmigration.Transfers;
import dev.redshank.feature.slotmigration.WriteLogForwarder;
import dev.redshank.feature.slotmigration.copy.CommandQueue;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Loop;
import dev.redshank.store.Database;
import java.util.Objects;
import java.util.function.BiFunction;

/** Builds MIGRATE and cluster mode. The protocol and what serves it are built later, once the data has been loaded. */
final class ClusterWiring {
    final SlotHolds slotHolds;
    final KeyMigrations keyMigrations;
    final ClusterMode mode;

    private final Environment environment;
    private final Settings settings;
    private final EngineWiring engine;
    private final ClientWiring clientFeatures;
    private final PersistenceWiring storage;
    private final ReplicationWiring repl;
    private final MemoryLimit memoryLimit;

    ClusterWiring(
            Environment environment,
            EngineWiring engine,
            ClientWiring clientFeatures,
            PersistenceWiring storage,
            ReplicationWiring repl,
            MemoryLimit memoryLimit) {
        this.environment = environment;
        this.settings = environment.settings();
        this.engine = engine;
        this.clientFeatures = clientFeatures;
        this.storage = storage;
        this.repl = repl;
        this.memoryLimit = memoryLimit;

        slotHolds = new SlotHolds(engine.pauses);
        keyMigrations = new KeyMigrations(
                storage.dataset,
                repl.replication,
                engine.executor,
                engine.writeLog,
                engine.blockedOnKeys,
                settings.server,
                engine.pauses,
                environment.network());
        ClusterStartup startup = new ClusterStartup(
                settings.server,
                settings.cluster,
                settings.replication,
                repl.replication,
                environment.secureRandom(),
                environment.network(),
                environment.log());
        mode = new ClusterMode(
                startup,
                this::run,
                storage.dataset,
                storage.snapshots,
                engine.pauses,
                repl.replication,
                clientFeatures.slotStatistics);
    }

    private RunningCluster run(ClusterStartup.Opened opened) {
        Replication replication = repl.replication;
        Database database = engine.keyspace.database(0);
        Clock clock = environment.clock();
        Loop loop = environment.loop();

        ShardRecords records = new ShardRecords(
                storage.aof,
                settings.persistence.aof,
                engine.callStack,
                engine.keyspace,
                engine.writeLog,
                engine.executor,
                replication,
                repl.commits,
                loop);
        LocalNodeState localState = new LocalNodeState(
                records,
                storage.aof,
                storage.loading,
                engine.keyspace,
                engine.pauses,
                replication,
                repl.commits,
                clock);
        ProtocolEnvironment inputs = new ProtocolEnvironment(
                opened.settings(), localState, environment.newFastRandom(), localState, environment.log());
        LateBound<ClusterDriver.Owner> owner = new LateBound<>();
        ClusterDriver driver = new ClusterDriver(
                opened.file(),
                opened.topology(),
                inputs,
                loop,
                clock,
                environment.network(),
                engine.processMemory,
                owner,
                environment.secureRandom(),
                engine.fatalStop::stop);
        ClusterProtocol protocol = driver.protocol();
        engine.keyspace
                .storage()
                .progress()
                .listen(new KeepAlives(
                        driver, opened.settings(), environment.settings().cluster.busyTimeoutMs::get, clock));

        AtomicMoves moves = new AtomicMoves(
                driver,
                records,
                new SlotTransfers(opened.topology()),
                database,
                storage.loading,
                engine.callStack,
                slotHolds,
                replication,
                clock,
                loop);
        SlotDropper dropper =
                new SlotDropper(() -> moves.reviewAfter(0), engine.keyspace, engine.executor, engine.pauses, loop);
        SlotStateFeed slotStates =
                new SlotStateFeed(driver, storage.dataset, engine.callStack, engine.pauses, replication);
        Router router = new Router(protocol, moves, settings.cluster, engine.blockedOnKeys, settings.server);
        EffectHandler effects = new EffectHandler(
                protocol,
                opened.follower(),
                dropper,
                records,
                moves,
                database,
                settings.replication,
                clientFeatures.pubSub,
                clientFeatures.tracking,
                replication);
        owner.bind(new ProtocolOwner(
                protocol,
                effects,
                moves,
                slotStates,
                router,
                engine.pauses,
                clientFeatures.pubSub,
                replication,
                loop,
                clientFeatures.slotStatistics));
        return new RunningCluster(
                database, driver, localState, router, moves, slotStates, dropper, settings.cluster, loop);
    }

    private final class SlotTransfers implements Transfers {
        private final Topology topology;
        private final WriteLogForwarder tap = new WriteLogForwarder(engine.commands, engine.keyspace, engine.writeLog);

        SlotTransfers(Topology topology) {
            this.topology = topology;
        }

        @Override
        public Export startExport(AtomicMoves owner, MoveJob job) {
            Endpoint target = ReplicationEndpoints.of(
                    Objects.requireNonNull(topology.find(job.target())), topology, settings.server.tls);
            BiFunction<Export, CommandQueue, ExportLink> dial = (export, queue) -> new ExportLink(
                    export,
                    queue,
                    target,
                    engine.keyspace.storage(),
                    settings.replication,
                    environment.loop(),
                    environment.network());
            return new Export(owner, job, tap, dial, storage.dataset, keyMigrations, engine.dispatcher, engine.pauses);
        }

        @Override
        public Import startImport(AtomicMoves owner, MoveJob job, Client connection) {
            return new Import(
                    owner,
                    job,
                    connection,
                    settings.replication,
                    repl.writeCheck,
                    engine.commands,
                    engine.keyspace,
                    engine.executor,
                    engine.clients,
                    memoryLimit);
        }
    }
}
