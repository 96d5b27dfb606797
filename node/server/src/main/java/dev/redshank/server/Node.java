package dev.redshank.server;

import dev.redshank.engine.BlockedOnKeys;
import dev.redshank.engine.Client;
import dev.redshank.engine.Clients;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Dispatcher;
import dev.redshank.engine.Executor;
import dev.redshank.engine.Feature;
import dev.redshank.engine.InputProcessor;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.ReplyBarrier;
import dev.redshank.engine.Statistics;
import dev.redshank.engine.Suspensions;
import dev.redshank.engine.Transactions;
import dev.redshank.feature.acl.AccessControl;
import dev.redshank.feature.admin.ClientCommands;
import dev.redshank.feature.admin.InfoCommand;
import dev.redshank.feature.admin.Shutdown;
import dev.redshank.feature.cluster.ClusterMode;
import dev.redshank.feature.memory.Expiry;
import dev.redshank.feature.memory.MemoryLimit;
import dev.redshank.feature.memory.MemoryReport;
import dev.redshank.feature.metrics.MetricsEndpoint;
import dev.redshank.feature.migration.KeyMigrations;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.persistence.Persistence;
import dev.redshank.feature.pubsub.PubSub;
import dev.redshank.feature.replication.AofConnector;
import dev.redshank.feature.replication.Commits;
import dev.redshank.feature.replication.ImportSources;
import dev.redshank.feature.replication.Replication;
import dev.redshank.feature.replication.ReplicationCommands;
import dev.redshank.feature.replication.ReplicationRole;
import dev.redshank.feature.replication.StreamErrors;
import dev.redshank.feature.replication.Waits;
import dev.redshank.feature.scripting.Scripting;
import dev.redshank.feature.sentinel.SentinelMode;
import dev.redshank.feature.tracking.Tracking;
import dev.redshank.journal.WriteLog;
import dev.redshank.log.Log;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Loop;
import dev.redshank.platform.Network;
import dev.redshank.store.ExpiryMode;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Storage;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * The parts of a running node, and the order in which they start, take their turns and stop. A part's constructor may
 * use the environment and the keyspace, and only keeps the node for later.
 */
public final class Node {
    private final Environment environment;
    private final Statistics statistics = new Statistics();
    private final CommandTable commands = new CommandTable();
    private final Keyspace keyspace;
    private final WriteLog writeLog;
    private final Executor executor;
    private final Dispatcher dispatcher;
    private final Clients clients;
    private final Pauses pauses;
    private final Suspensions suspensions;
    private final BlockedOnKeys blockedOnKeys;
    private final MemoryLimit memoryLimit;
    private final Observers observers;
    private final Transactions transactions;
    private final AccessControl access;
    private final PubSub pubSub;
    private final Tracking tracking;
    private final Scripting scripting;
    private final Persistence persistence;
    private final ReplicationRole replicationRole;
    private final Replication replication;
    private final Waits waits;
    private final Commits commits;
    private final ClusterMode cluster;
    private final KeyMigrations migrations;
    private final Expiry expiry;
    private final Shutdown shutdown;
    private final ImportSources importSources = new ImportSources(this);
    private final StreamErrors streamErrors = new StreamErrors(this);
    private final List<Feature> features = new ArrayList<>();

    /** One for each level at which the loop has been re-entered. */
    private final Deque<InputProcessor> idleProcessors = new ArrayDeque<>();

    public Node(Environment environment) {
        this.environment = environment;
        Settings settings = environment.settings();
        Storage storage =
                Storage.of(environment.allocator(), settings.store, environment.clock(), new SplittableRandom());
        keyspace = new Keyspace(storage, settings.server.isCluster(), new KeyEvents(this), environment.loop()::start);
        writeLog = new WriteLog(environment.allocator());
        executor = new Executor(this, keyspace, writeLog);
        dispatcher = new Dispatcher(this);
        clients = new Clients(this);
        pauses = new Pauses(this);
        suspensions = new Suspensions(this);
        blockedOnKeys = new BlockedOnKeys(this);
        memoryLimit = new MemoryLimit(this, keyspace);
        observers = new Observers(this);
        transactions = new Transactions(this);
        access = new AccessControl(this);
        pubSub = new PubSub(this);
        tracking = new Tracking(this);
        scripting = new Scripting(this);
        Dataset dataset = new Dataset(
                keyspace, scripting.libraries(), settings.persistence, environment.loop(), environment.log());
        persistence = new Persistence(
                dataset, writeLog, new AofConnector(this), () -> replication().factsForRdb());
        replicationRole = new ReplicationRole(this);
        replication =
                new Replication(persistence, writeLog, environment.network(), settings.replication, replicationRole);
        waits = new Waits(this);
        commits = new Commits(this);
        cluster = new ClusterMode(this);
        migrations = new KeyMigrations(this);
        expiry = new Expiry(this);
        shutdown = new Shutdown(this);
        features.addAll(List.of(
                new ClientCommands(this),
                importSources,
                new InfoCommand(this),
                new MemoryReport(this),
                transactions,
                access,
                pubSub,
                tracking,
                scripting));
        features.addAll(List.of(new ReplicationCommands(this), waits, cluster, commits, migrations, expiry, shutdown));
        features.addAll(observers.features());
        if (settings.sentinel.isOn()) {
            features.add(SentinelMode.of(this));
        }
        MetricsEndpoint.ifEnabled(this).ifPresent(features::add);
    }

    /** Gets ready to take connections. Throws {@link StartupException} if the configuration does not allow it. */
    public void start() {
        CommandFamilies.register(commands);
        features.forEach(feature -> feature.register(commands));
        settings().server.renamedCommands.found().forEach(commands::rename);
        features.forEach(Feature::start);
    }

    /** Loads the data, while clients hear LOADING, and then starts the periodic work. */
    public void load() {
        scheduleTick();
        if (!settings().sentinel.isOn()) {
            replication.start(persistence.loadAtStart());
        }
        // A load reads the clock only now and then, and the timeouts that begin here must not have run already.
        clock().advance();
        expiry.dropExpiredKeys();
        features.forEach(Feature::loaded);
    }

    /** Whether a turn has something to do even if no bytes arrive. */
    public boolean hasWork() {
        return executor.isRunning() ? clients.hasInput() : clients.hasWork() || blockedOnKeys.canServe();
    }

    public void runCommands() {
        InputProcessor processor = idleProcessors.isEmpty() ? new InputProcessor(this) : idleProcessors.pop();
        blockedOnKeys.serveReady();
        clients.runReady(processor);
        idleProcessors.push(processor);
    }

    /** Ends a turn: its writes go to the AOF and the replicas, and then its replies to the clients. */
    public void flush() {
        if (!executor.isRunning()) {
            clients.reap();
            tracking.broadcast();
        }
        AppendOnlyFile aof = persistence.aof();
        aof.flush();
        commits.flush();
        replication.flush(!executor.isRunning());
        // When every write is synced, not even a read may show one that is not, unless the disk has failed.
        boolean holdsReads = aof.syncsEveryWrite() && aof.failure().isEmpty();
        clients.flush(new ReplyBarrier(
                holdsReads ? writeLog.position() : 0,
                aof.acknowledgeablePosition(),
                commits.neededOffset(),
                commits.committedOffset()));
    }

    /** Frees all off-heap memory, so that a checking allocator can tell what leaked. */
    public void freeEverything() {
        clients.all().forEach(Client::close);
        clients.reap();
        replication.close();
        persistence.aof().stop();
        persistence.snapshots().close();
        executor.effect().close();
        writeLog.close();
        keyspace.releaseTo(keyspace.reclaimer());
        keyspace.reclaimer().drain();
    }

    /** Puts a client back as it was when it connected, or forgets one that has closed. */
    public void resetClient(Client client) {
        pauses.forget(client);
        features.forEach(feature -> feature.resetClient(client));
    }

    public List<Feature> features() {
        return Collections.unmodifiableList(features);
    }

    public boolean isAuthenticated(Client client) {
        return client.mustBeObeyed() || access.isAuthenticated(client);
    }

    /** Only a primary that takes writes may delete what has expired. */
    public boolean mayDeleteExpired() {
        return !replication.isReplica() && !pauses.writesArePaused() && !commits.refusesWrites();
    }

    public void restoreExpiryMode() {
        if (!executor.isRunning()) {
            keyspace.setExpiryMode(mayDeleteExpired() && importSources.isEmpty() ? ExpiryMode.DELETE : ExpiryMode.HIDE);
        }
    }

    private void scheduleTick() {
        loop().onNextBeat(1000 / settings().server.hz.get(), () -> {
            scheduleTick();
            clients.limits().tick();
            pauses.retryPostponed();
            persistence.tick();
            replication.tick();
            features.forEach(Feature::tick);
        });
    }

    public Settings settings() {
        return environment.settings();
    }

    public Optional<Path> configFile() {
        return environment.configFile();
    }

    public Log log() {
        return environment.log();
    }

    public Clock clock() {
        return environment.clock();
    }

    public Loop loop() {
        return environment.loop();
    }

    public Network network() {
        return environment.network();
    }

    public Statistics statistics() {
        return statistics;
    }

    public CommandTable commands() {
        return commands;
    }

    public Keyspace keyspace() {
        return keyspace;
    }

    public WriteLog writeLog() {
        return writeLog;
    }

    public Executor executor() {
        return executor;
    }

    public Dispatcher dispatcher() {
        return dispatcher;
    }

    public Clients clients() {
        return clients;
    }

    public Pauses pauses() {
        return pauses;
    }

    public Suspensions suspensions() {
        return suspensions;
    }

    public BlockedOnKeys blockedOnKeys() {
        return blockedOnKeys;
    }

    public MemoryLimit memoryLimit() {
        return memoryLimit;
    }

    public Observers observers() {
        return observers;
    }

    public Transactions transactions() {
        return transactions;
    }

    public AccessControl access() {
        return access;
    }

    public PubSub pubSub() {
        return pubSub;
    }

    public Tracking tracking() {
        return tracking;
    }

    public Scripting scripting() {
        return scripting;
    }

    public Persistence persistence() {
        return persistence;
    }

    public ReplicationRole replicationRole() {
        return replicationRole;
    }

    public Replication replication() {
        return replication;
    }

    public StreamErrors streamErrors() {
        return streamErrors;
    }

    public Waits waits() {
        return waits;
    }

    public Commits commits() {
        return commits;
    }

    public ClusterMode cluster() {
        return cluster;
    }

    public KeyMigrations migrations() {
        return migrations;
    }

    public Expiry expiry() {
        return expiry;
    }

    public Shutdown shutdown() {
        return shutdown;
    }
}
