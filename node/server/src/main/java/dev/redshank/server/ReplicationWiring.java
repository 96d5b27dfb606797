package dev.redshank.server;

import dev.redshank.engine.LateBound;
import dev.redshank.engine.ServerSettings;
import dev.redshank.feature.persistence.AofHost;
import dev.redshank.feature.persistence.AofSettings;
import dev.redshank.feature.replication.Acknowledgers;
import dev.redshank.feature.replication.AofConnector;
import dev.redshank.feature.replication.AofReplayer;
import dev.redshank.feature.replication.Commits;
import dev.redshank.feature.replication.FailoverCommand;
import dev.redshank.feature.replication.ReadLease;
import dev.redshank.feature.replication.Replconf;
import dev.redshank.feature.replication.Replication;
import dev.redshank.feature.replication.ReplicationCommands;
import dev.redshank.feature.replication.ReplicationListener;
import dev.redshank.feature.replication.ReplicationMemory;
import dev.redshank.feature.replication.ReplicationPolicy;
import dev.redshank.feature.replication.ReplicationRole;
import dev.redshank.feature.replication.ReplicationSettings;
import dev.redshank.feature.replication.ReplyHolds;
import dev.redshank.feature.replication.StreamErrors;
import dev.redshank.feature.replication.SyncCommands;
import dev.redshank.feature.replication.Waits;
import dev.redshank.feature.replication.WriteCheck;
import dev.redshank.log.Log;
import dev.redshank.platform.Clock;
import java.util.function.Supplier;

/** Builds replication and durable mode, and connects the AOF to them. */
final class ReplicationWiring {
    final LateBound<ReplicationPolicy> policy = new LateBound<>();
    final LateBound<ReplicationListener> listener = new LateBound<>();
    final LateBound<ReplicationMemory> memory = new LateBound<>();

    final Replication replication;
    final Commits commits;
    final ReadLease readLease;
    final ReplyHolds replyHolds;
    final Waits waits;
    final WriteCheck writeCheck;
    final StreamErrors streamErrors;
    final ReplicationCommands commands;

    ReplicationWiring(Environment environment, EngineWiring engine, PersistenceWiring storage) {
        ServerSettings server = environment.settings().server;
        ReplicationSettings settings = environment.settings().replication;
        AofSettings aofSettings = environment.settings().persistence.aof;
        Clock clock = environment.clock();
        Log log = environment.log();

        LateBound<Replication> forRole = new LateBound<>();
        ReplicationRole role = new ReplicationRole(
                forRole, policy, server, storage.aof, engine.keyspace, engine.clients, engine.pauses, log);
        replication = new Replication(
                storage.dataset,
                storage.loading,
                storage.snapshots,
                engine.writeLog,
                environment.network(),
                settings,
                role,
                listener,
                memory,
                environment.secureRandom());
        forRole.bind(replication);

        Acknowledgers acknowledgers = new Acknowledgers(policy, replication.replicas(), server, settings, storage.aof);
        commits = new Commits(
                acknowledgers,
                policy,
                engine.expiryControl,
                settings,
                server,
                engine.callStack,
                engine.keyspace,
                engine.writeLog,
                engine.clients,
                engine.pauses,
                replication,
                log);
        readLease = new ReadLease(commits, settings, clock);
        replyHolds = new ReplyHolds(
                commits, readLease, policy, replication, engine.callStack, engine.pauses, engine.blockedOnKeys);
        waits = new Waits(storage.aof, aofSettings, replication);
        writeCheck = new WriteCheck(settings, storage.persistence, replication, commits);
        streamErrors = new StreamErrors(
                settings, aofSettings, engine.callStack, engine.commands, engine.statistics, replication, log, clock);

        FailoverCommand failover = new FailoverCommand(engine.pauses, replication, log, clock, environment.loop());
        SyncCommands sync = new SyncCommands(failover, policy, storage.aof, storage.loading, replication);
        Replconf replconf = new Replconf(sync, replication, waits, commits);
        commands = new ReplicationCommands(failover, sync, replconf, role, server, settings, replication);

        Supplier<AofHost.Replayer> replayers =
                () -> new AofReplayer(engine.commands, engine.dispatcher, engine.clients, streamErrors);
        storage.aofHost.bind(new AofConnector(
                replayers, storage.aof, engine.callStack, engine.clients, engine.pauses, replication, waits));
        storage.replicationAux.bind(replication::auxFieldsForRdb);
    }
}
