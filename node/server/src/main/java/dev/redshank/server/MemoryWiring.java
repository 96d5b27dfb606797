package dev.redshank.server;

import dev.redshank.engine.LateBound;
import dev.redshank.feature.diagnostics.LatencyMonitor;
import dev.redshank.feature.memory.Compaction;
import dev.redshank.feature.memory.Expiry;
import dev.redshank.feature.memory.MemoryLimit;
import dev.redshank.feature.memory.MemoryReport;
import dev.redshank.feature.memory.ReplicationBudget;
import dev.redshank.platform.Loop;
import dev.redshank.platform.OperatingSystem;
import dev.redshank.store.Keyspace;
import java.util.function.LongSupplier;

/** Builds expiry, eviction and defragmentation, and gives replication its budget. */
final class MemoryWiring {
    final MemoryLimit limit;
    final MemoryReport report;
    final Expiry expiry;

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
        Compaction compaction = new Compaction(keyspace, limitBytes, settings.server, engine.callStack, latency, loop);
        limit = new MemoryLimit(
                keyspace,
                engine.processMemory,
                compaction,
                storage.aof,
                storage.loading,
                latency,
                engine.pauses,
                engine.blockedOnKeys,
                repl.replication,
                loop);
        limitBytes.bind(limit::allocatorLimitBytes);
        report = new MemoryReport(
                compaction,
                system,
                storage.aof,
                engine.processMemory,
                keyspace,
                engine.clients,
                limit,
                repl.replication);
        expiry = new Expiry(keyspace, storage.loading, latency, repl.commits, environment.clock(), loop);
        repl.memory.bind(
                new ReplicationBudget(keyspace.storage(), system, settings.server, settings.replication, limit));
    }
}
