package dev.redshank.server;

import dev.redshank.commands.key.RestorePayloads;
import dev.redshank.engine.Client;
import dev.redshank.engine.Features;
import dev.redshank.engine.ReplyBarrier;
import dev.redshank.engine.ServerSettings;
import dev.redshank.feature.admin.ClientCommands;
import dev.redshank.feature.admin.ClientFilters;
import dev.redshank.feature.admin.ClientsSection;
import dev.redshank.feature.admin.CommandCommands;
import dev.redshank.feature.admin.ConfigCommands;
import dev.redshank.feature.admin.ConnectionCommands;
import dev.redshank.feature.admin.DebugCommand;
import dev.redshank.feature.admin.DebugReload;
import dev.redshank.feature.admin.InfoCommand;
import dev.redshank.feature.admin.ServerSection;
import dev.redshank.feature.admin.Shutdown;
import dev.redshank.feature.admin.StatsSection;
import dev.redshank.feature.metrics.HealthProbes;
import dev.redshank.feature.metrics.MetricsEndpoint;
import dev.redshank.feature.metrics.NodeMetrics;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.feature.persistence.SaveCommands;
import dev.redshank.feature.replication.ImportSources;
import dev.redshank.feature.scripting.LazyLuaEngine;
import dev.redshank.feature.scripting.ScriptRules;
import dev.redshank.feature.scripting.ScriptRun;
import dev.redshank.feature.scripting.ScriptRunner;
import dev.redshank.feature.scripting.Scripting;
import dev.redshank.feature.sentinel.ConfigFile;
import dev.redshank.feature.sentinel.ProcessHost;
import dev.redshank.feature.sentinel.ScriptProcesses;
import dev.redshank.feature.sentinel.SentinelMode;
import dev.redshank.log.Log;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Loop;
import java.util.Set;
import java.util.function.Supplier;

/** One node: it joins the engine to the features, and orders how they start, take their turns and stop. */
final class Node implements Loop.Application {
    final EngineWiring engine;
    final ReplicationWiring repl;
    final ClusterWiring cluster;

    private final Environment environment;
    private final Settings settings;

    private final ClientWiring clientFeatures;
    private final PersistenceWiring storage;

    private final MemoryWiring memory;

    private final Scripting scripting;
    private final RestorePayloads restorePayloads;
    private final Shutdown shutdown;

    Node(Environment environment) {
        this.environment = environment;
        this.settings = environment.settings();
        engine = new EngineWiring(environment);
        clientFeatures = new ClientWiring(environment, engine);
        storage = new PersistenceWiring(environment, engine);
        repl = new ReplicationWiring(environment, engine, storage);
        memory = new MemoryWiring(environment, engine, clientFeatures.latency, storage, repl);
        cluster = new ClusterWiring(environment, engine, clientFeatures, storage, repl, memory.limit);
        scripting = newScripting();
        restorePayloads = new RestorePayloads(
                engine.keyspace, settings.server, engine.pauses, environment.loop(), environment.log());
        shutdown = new Shutdown(
                settings.shutdown,
                cluster.mode::prepareToStop,
                cluster.mode::ownsSlots,
                storage.dataset,
                storage.rdb,
                settings.server,
                storage.aof,
                storage.loading,
                engine.pauses,
                scripting,
                repl.replication);

        DataEvents dataEvents = new DataEvents(
                engine.expiryControl,
                engine.clients,
                engine.suspensions,
                clientFeatures.tracking,
                storage.persistence,
                repl.replication,
                repl.commits,
                cluster.mode);
        bindHooks(dataEvents);
        CommandFamilies.register(engine.commands, storage.dataset, restorePayloads, dataEvents);
        addFeatures();
    }

    /** Gets ready to take connections. Throws {@link StartupException} if the configuration does not allow it. */
    void start() {
        engine.features.register(engine.commands);
        settings.server.renamedCommands.found().forEach(engine.commands::rename);
        engine.features.start();
    }

    LinkHandler accept(Link link) {
        return engine.clients.accept(link);
    }

    /** Loads the data, while clients hear LOADING, and then starts the periodic work. */
    void load() {
        scheduleTick();
        if (!settings.server.isSentinel()) {
            repl.replication.start(storage.persistence.loadAtStart());
        }
        // A load reads the clock only now and then, and the timeouts that begin here must not have run already.
        environment.clock().advance();
        memory.expiry.dropExpiredKeys();
        engine.features.loaded();
    }

    boolean isReplica() {
        return repl.replication.isReplica();
    }

    @Override
    public boolean hasWork() {
        return engine.requests.hasWork();
    }

    @Override
    public void runCommands() {
        engine.requests.runCommands();
    }

    /** The turn's writes go to the AOF and the replicas first, and then its replies to the clients. */
    @Override
    public void flush() {
        boolean betweenCommands = !engine.callStack.isRunning();
        if (betweenCommands) {
            engine.clients.reap();
            clientFeatures.tracking.broadcast();
        }
        AppendOnlyFile aof = storage.aof;
        aof.flush();
        repl.commits.flush();
        repl.replyHolds.endTurn();
        repl.replication.flush(betweenCommands);
        // When every write is synced, not even a read may show one that is not, unless the disk has failed. In durable
        // mode a read waits for the commit instead, which includes the sync.
        boolean holdsReads = aof.syncsEveryWrite() && aof.failure().isEmpty() && !repl.commits.isOn();
        engine.clients.flush(new ReplyBarrier(
                holdsReads ? engine.writeLog.position() : 0,
                aof.acknowledgeablePosition(),
                repl.commits.neededOffset(),
                repl.commits.committedOffset()));
    }

    /** Begins an orderly stop, which ends by stopping the loop unless the data cannot be saved. */
    void shutDown(Set<Shutdown.Option> options) {
        shutdown.begin(options);
    }

    /** Closes the features once the loop has stopped, and returns the exit status. */
    int close() {
        engine.features.close();
        return engine.fatalStop.hasHappened() ? 1 : 0;
    }

    /** Frees all off-heap memory, so that a checking allocator can tell what leaked. */
    void freeEverything() {
        engine.clients.all().forEach(Client::close);
        engine.clients.reap();
        repl.replication.close();
        storage.aof.stop();
        storage.snapshots.close();
        engine.effect.close();
        engine.writeLog.close();
        engine.keyspace.releaseTo(engine.keyspace.reclaimer());
        engine.keyspace.reclaimer().drain();
    }

    private Scripting newScripting() {
        Clock clock = environment.clock();
        Log log = environment.log();
        ScriptRules.Factory newRules = (call, script, keyCount, keys) -> new ScriptRules(
                call, script, keyCount, keys, repl.writeCheck, clientFeatures.access, cluster.mode, memory.limit);
        ScriptRun.Factory newRun = (call, script, function, rules, client) -> new ScriptRun(
                call,
                script,
                function,
                rules,
                client,
                settings.script,
                engine.commands,
                engine.executor,
                log,
                clock,
                environment.loop(),
                engine.writeLog);
        LazyLuaEngine scriptEngine =
                new LazyLuaEngine(engine.keyspace.storage(), engine.processMemory, settings.script, log);
        ScriptRunner runner = new ScriptRunner(newRules, newRun, engine.clients, clock);
        return new Scripting(
                scriptEngine,
                storage.functionEngine,
                storage.libraries,
                runner,
                settings.script,
                clientFeatures.monitors,
                settings.persistence);
    }

    private void bindHooks(DataEvents dataEvents) {
        engine.authorizer.bind(clientFeatures.access);
        engine.admission.bind(new Admission(
                repl.writeCheck,
                settings.server,
                storage.aof,
                storage.loading,
                cluster.slotHolds,
                cluster.keyMigrations,
                restorePayloads,
                clientFeatures.access,
                cluster.mode,
                engine.pauses,
                engine.blockedOnKeys,
                memory.limit,
                engine.transactions,
                scripting,
                repl.replyHolds));
        engine.observer.bind(new Observers(
                clientFeatures.commandLogs,
                clientFeatures.latency,
                clientFeatures.monitors,
                repl.streamErrors,
                repl.replication.history(),
                repl.replyHolds,
                engine.statistics,
                engine.blockedOnKeys,
                clientFeatures.tracking,
                clientFeatures.hotKeys,
                clientFeatures.slotStatistics,
                memory.replicaExpiry,
                engine.callStack));
        engine.keyListeners.bind(new KeyEvents.Listeners(
                engine.watches,
                clientFeatures.tracking,
                engine.blockedOnKeys,
                clientFeatures.pubSub,
                engine.writeLog,
                engine.executor,
                repl.replyHolds));
        clientFeatures.relay.bind(cluster.mode);
        repl.policy.bind(cluster.mode);
        repl.listener.bind(dataEvents);
    }

    /** The order is that of INFO's fields, and a command comes before its subcommands. */
    private void addFeatures() {
        Features features = engine.features;
        features.add(storage.persistence, new SaveCommands(storage.aof, storage.rdb, storage.snapshots));
        addAdministration();
        features.add(new ImportSources(engine.expiryControl), memory.report, engine.transactions);
        features.add(
                clientFeatures.access,
                clientFeatures.aclCommands,
                clientFeatures.pubSub,
                clientFeatures.tracking,
                scripting);
        features.add(repl.commands, repl.waits, cluster.mode, repl.commits, cluster.keyMigrations, memory.expiry);
        features.add(shutdown, clientFeatures.commandLogs, clientFeatures.latency, clientFeatures.monitors);
        features.add(clientFeatures.hotKeys, clientFeatures.slotStatistics, memory.replicaExpiry);
        if (settings.server.isSentinel()) {
            features.add(newSentinel());
        }
        if (settings.metrics.isOn()) {
            features.add(newMetrics());
        }
    }

    private void addAdministration() {
        ServerSettings server = settings.server;
        Clock clock = environment.clock();
        DebugReload reload = new DebugReload(
                storage.dataset,
                storage.aof,
                storage.loading,
                storage.rdb,
                engine.pauses,
                clientFeatures.tracking,
                repl.replication,
                memory.expiry);
        ClientFilters filters =
                new ClientFilters(clientFeatures.access, engine.clients, clientFeatures.description, clock);
        engine.features.add(
                new ConnectionCommands(server, clientFeatures.access, cluster.mode, engine.clients, repl.replication),
                new ConfigCommands(settings.config, server, environment.configFile(), engine.features),
                new CommandCommands(engine.commands),
                new DebugCommand(
                        reload,
                        storage.dataset,
                        environment.system(),
                        repl.replication,
                        memory.expiry,
                        environment.log(),
                        cluster.mode),
                new ClientCommands(
                        clientFeatures.description,
                        filters,
                        engine.keyspace,
                        engine.clients,
                        engine.pauses,
                        clock,
                        environment.loop()),
                new InfoCommand(server, engine.features, clock),
                new ServerSection(
                        environment.secureRandom(),
                        environment.system(),
                        server,
                        environment.configFile(),
                        engine.keyspace,
                        clock,
                        environment.network()),
                new ClientsSection(server, engine.clients, engine.pauses, engine.suspensions, engine.blockedOnKeys),
                new StatsSection(server, engine.commands, engine.statistics, engine.keyspace, clock));
    }

    private SentinelMode newSentinel() {
        Loop loop = environment.loop();
        Log log = environment.log();
        ConfigFile file = new ConfigFile(settings.sentinel, settings.config, environment.configFile(), log, loop);
        ScriptProcesses scripts = new ScriptProcesses(environment.system(), settings.server.directory, log, loop);
        ProcessHost host = new ProcessHost(
                file,
                scripts,
                environment.system(),
                environment.secureRandom(),
                settings.server,
                settings.access,
                clientFeatures.pubSub,
                log,
                environment.clock(),
                loop,
                environment.network());
        return new SentinelMode(host, settings.config, loop);
    }

    private MetricsEndpoint newMetrics() {
        HealthProbes health = new HealthProbes(
                settings.metrics, storage.loading, cluster.mode, repl.replication, environment.clock());
        Supplier<NodeMetrics> newScrape = () -> new NodeMetrics(
                storage.loading,
                cluster.mode,
                engine.commands,
                engine.features,
                engine.statistics,
                engine.keyspace,
                repl.replication);
        return new MetricsEndpoint(
                health,
                newScrape,
                environment.http(),
                settings.metrics,
                settings.server,
                environment.log(),
                environment.loop());
    }

    private void scheduleTick() {
        environment.loop().onNextTick(1000 / settings.server.hz.get(), () -> {
            scheduleTick();
            engine.clients.tick();
            engine.pauses.retryPostponed();

            engine.features.tick();
        });
    }
}
