package dev.redshank.server;

import dev.redshank.engine.LateBound;
import dev.redshank.feature.diagnostics.LatencyMonitor;
import dev.redshank.feature.memory.ActiveDefrag;
import dev.redshank.feature.memory.ExpireCycle;
import dev.redshank.feature.memory.MemoryLimit;
import dev.redshank.feature.memory.MemoryReport;
import dev.redshank.feature.memory.ReplicaExpiry;
import dev.redshank.feature.memory.ReplicationBudget;
import dev.redshank.platform.Loop;
import dev.redshank.platform.OperatingSystem;
import dev.redshank.store.Keyspace;
import java.util.function.LongSupplier;

/** Builds expiry, eviction and defragmentation, and gives replication its budget. */
final class MemoryWiring {
    final MemoryLimit limit;
    final MemoryReport report;
    final ExpireCycle expiry;
    final ReplicaExpiry replicaExpiry;

    MemoryWiring(
            Environment environment,
            EngineWiring engine,
            LatencyMonitor latency,
            PersistenceWiring storage,
            ReplicationWiring repl) {
        Settings settings = environment.settings();
        Keyspace keyspace = engine.keyspace;
        OperatingSystem system = environment.system();
        Loop loop = environment.loop();

        LateBound<LongSupplier> limitBytes = new LateBound<>();
        ActiveDefrag defrag = new ActiveDefrag(keyspace, limitBytes, settings.server, engine.callStack, latency, loop);
        limit = new MemoryLimit(
                keyspace,
                engine.processMemory,
                defrag,
                storage.loading,
                storage.snapshots,
                latency,
                engine.pauses,
                engine.blockedOnKeys,
                repl.replication,
                loop);
        limitBytes.bind(limit::allocatorLimitBytes);
        report = new MemoryReport(
                defrag, system, storage.aof, engine.processMemory, keyspace, engine.clients, limit, repl.replication);
        expiry = new ExpireCycle(keyspace, storage.loading, latency, repl.commits, environment.clock(), loop);
        replicaExpiry = new ReplicaExpiry(keyspace, repl.replication, engine.clientHeap.part());
        repl.memory.bind(
                new ReplicationBudget(keyspace.storage(), system, settings.server, settings.replication, limit));
    }
}
