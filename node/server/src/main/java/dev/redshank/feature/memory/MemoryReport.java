package dev.redshank.feature.memory;

import dev.redshank.engine.Call;
import dev.redshank.engine.Clients;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Connection;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.feature.replication.Replication;
import dev.redshank.memory.Allocator;
import dev.redshank.platform.OperatingSystem;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyTree;
import dev.redshank.store.Database;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.ToLongFunction;

/** MEMORY, and the memory section of INFO. Used memory is exactly what the node's allocator has handed out. */
public final class MemoryReport implements Feature {
    private static final int DEFAULT_SAMPLES = 5;
    private static final long SMALL_NODE_BYTES = 16L * 1024 * 1024;

    private final ActiveDefrag defrag;
    private final OperatingSystem system;
    private final AppendOnlyFile aof;
    private final ProcessMemory processMemory;
    private final Keyspace keyspace;
    private final Clients clients;
    private final MemoryLimit memoryLimit;
    private final Replication replication;
    private long startupBytes;
    private long peakBytes;

    public MemoryReport(
            ActiveDefrag defrag,
            OperatingSystem system,
            AppendOnlyFile aof,
            ProcessMemory processMemory,
            Keyspace keyspace,
            Clients clients,
            MemoryLimit memoryLimit,
            Replication replication) {
        this.defrag = defrag;
        this.system = system;
        this.aof = aof;
        this.processMemory = processMemory;
        this.keyspace = keyspace;
        this.clients = clients;
        this.memoryLimit = memoryLimit;
        this.replication = replication;
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("server");
        String[] perShard = {"nondeterministic_output", "request_policy:all_shards", "response_policy:special"};
        group.container("memory", "4.0.0", "Reports on memory.");
        group.add("memory|usage", -3, MemoryReport::usage)
                .flags(Flag.READONLY)
                .key(2, KeyUse.INSPECT)
                .doc("4.0.0", "Estimates the bytes that a key takes.", "key [SAMPLES count:int]");
        group.add("memory|stats", 2, this::stats)
                .flags(Flag.SHOWS_DATA)
                .tips(perShard)
                .doc("4.0.0", "Splits the used memory by purpose.", "");
        group.add("memory|doctor", 2, call -> call.reply().text(diagnosis()))
                .tips(perShard)
                .doc("4.0.0", "Names memory problems.", "");
        group.add("memory|malloc-stats", 2, this::allocatorStats)
                .tips(perShard)
                .doc("4.0.0", "Reports on the allocator.", "");
        group.add("memory|purge", 2, this::purge)
                .tips("request_policy:all_shards", "response_policy:all_succeeded")
                .doc("4.0.0", "Gives unused memory back to the system, and starts to defragment.", "");
    }

    @Override
    public void start() {
        startupBytes = used();
    }

    @Override
    public void tick() {
        notePeak();
        memoryLimit.tick();
    }

    @Override
    public void resetStatistics() {
        defrag.resetStatistics();
    }

    @Override
    public void describe(Info info) {
        defrag.describeStatistics(info.in(Info.Section.STATS));
        if (!info.wants(Info.Section.MEMORY)) {
            return;
        }
        notePeak();
        BiConsumer<String, Object> field = info.in(Info.Section.MEMORY);
        long used = used();
        long resident = system.residentBytes();
        long overhead = startupBytes + backlogBytes() + clientBufferBytes();
        bytes(field, "used_memory", used);
        bytes(field, "used_memory_rss", resident);
        bytes(field, "used_memory_peak", peakBytes);
        field.accept("used_memory_peak_perc", String.format(Locale.ROOT, "%.2f%%", 100.0 * used / peakBytes));
        field.accept("used_memory_overhead", overhead);
        field.accept("used_memory_startup", startupBytes);
        field.accept("used_memory_dataset", Math.max(0, used - overhead));
        bytes(field, "used_memory_jvm_heap", system.heapBytes());
        field.accept("allocator_allocated", used);
        field.accept("allocator_active", active());
        field.accept("allocator_resident", reserved());
        bytes(field, "total_system_memory", system.machineBytes());
        bytes(field, "maxmemory", keyspace.storage().settings().maxmemory.get());
        field.accept(
                "maxmemory_policy", keyspace.storage().settings().evictionPolicy.text());
        field.accept("allocator_frag_ratio", (double) (used + reclaimable()) / used);
        field.accept("allocator_frag_bytes", reclaimable());
        field.accept("allocator_rss_ratio", (double) reserved() / active());
        field.accept("allocator_rss_bytes", reserved() - active());
        field.accept("rss_overhead_ratio", (double) resident / reserved());
        field.accept("rss_overhead_bytes", resident - reserved());
        // Redis divides resident by used memory. Here that would count the JVM as fragmentation, and trip alerts.
        field.accept("mem_fragmentation_ratio", (double) reserved() / used);
        field.accept("mem_fragmentation_bytes", reserved() - used);
        field.accept("mem_aof_buffer", aof.unwrittenBytes());
        field.accept("mem_not_counted_for_evict", memoryLimit.uncountedBytes());
        field.accept("mem_overhead_counted_for_evict", processMemory.excessBytes());
        field.accept("mem_replication_backlog", backlogBytes() - replication.excessBacklogBytes());
        field.accept("mem_total_replication_buffers", backlogBytes());
        field.accept("mem_clients_slaves", replication.excessBacklogBytes());
        field.accept("mem_clients_normal", clientBytes());
        field.accept("mem_allocator", "redshank-slabs");
        field.accept("active_defrag_running", defrag.runningPercent());
        field.accept("lazyfree_pending_objects", keyspace.reclaimer().pending());
        field.accept("lazyfreed_objects", keyspace.reclaimer().freedLazily());
    }

    private static void bytes(BiConsumer<String, Object> field, String name, long bytes) {
        field.accept(name, bytes);
        field.accept(name + "_human", Info.humanBytes(bytes));
    }

    private static void usage(Call call) {
        long samples = DEFAULT_SAMPLES;
        for (int i = 3; i < call.count(); i += 2) {
            samples = call.is(i, "samples") ? call.longArg(call.valueAt(i + 1)) : -1;
            if (samples < 0) {
                throw ErrorReply.syntax();
            }
        }
        Value value = call.db().lookupNoTouchNoStats(call.arg(2));
        if (value == null) {
            call.reply().nil();
        } else {
            // The key's cell in its table counts too.
            call.reply().integer(value.bytes((int) Math.min(samples, Integer.MAX_VALUE)) + Long.BYTES);
        }
    }

    private void stats(Call call) {
        notePeak();
        long used = used();
        long keys = keyspace.size();
        long overhead = startupBytes + backlogBytes() + clientBufferBytes();
        Map<String, Object> stats = new LinkedHashMap<>();
        stats.put("peak.allocated", peakBytes);
        stats.put("total.allocated", used);
        stats.put("startup.allocated", startupBytes);
        stats.put("replication.backlog", backlogBytes() - replication.excessBacklogBytes());
        stats.put("clients.slaves", replication.excessBacklogBytes());
        stats.put("clients.normal", clientBytes());
        for (Database database : keyspace.databases()) {
            if (database.size() > 0) {
                long tables = database.overheadBytes();
                overhead += tables;
                stats.put("db." + database.index(), Map.of("overhead.hashtable.main", tables));
            }
        }
        long dataset = Math.max(0, used - overhead);
        stats.put("overhead.total", overhead);
        stats.put("keys.count", keys);
        stats.put("keys.bytes-per-key", keys == 0 ? 0 : (used - startupBytes) / keys);
        stats.put("dataset.bytes", dataset);
        stats.put("dataset.percentage", 100.0 * dataset / used);
        stats.put("peak.percentage", 100.0 * used / peakBytes);
        stats.put("allocator.allocated", used);
        stats.put("allocator.active", active());
        stats.put("allocator.resident", reserved());
        stats.put("allocator-fragmentation.ratio", (double) (used + reclaimable()) / used);
        stats.put("allocator-fragmentation.bytes", reclaimable());
        stats.put("rss-overhead.bytes", system.residentBytes() - reserved());
        stats.put("fragmentation", (double) reserved() / used);
        stats.put("fragmentation.bytes", reserved() - used);
        ReplyTree.write(call.reply(), stats);
    }

    private String diagnosis() {
        if (reserved() + processMemory.excessBytes() < SMALL_NODE_BYTES) {
            return "This node holds too little for a diagnosis.\n";
        }
        StringBuilder findings = new StringBuilder();
        if (reclaimable() > used() / 4) {
            findings.append(" * Deletions left " + Info.humanBytes(reclaimable()) + " of fragmentation in "
                    + Info.humanBytes(used()) + " of data. "
                    + (keyspace.storage().settings().activeDefrag.get()
                            ? "Defragmentation is on, and MEMORY PURGE hurries it.\n"
                            : "Set activedefrag to yes, or run MEMORY PURGE.\n"));
        }
        long excess = processMemory.excessBytes();
        if (excess > 0) {
            findings.append(
                    " * The JVM, Lua and unsent replies are " + Info.humanBytes(excess) + " over their allowance of "
                            + Info.humanBytes(ProcessMemory.ALLOWANCE_BYTES) + ", which counts against maxmemory.\n");
        }
        if (clientBytes() > used() / 4) {
            findings.append(
                    " * Clients hold " + Info.humanBytes(clientBytes()) + " in buffers. CLIENT LIST shows which.\n");
        }
        if (replication.excessBacklogBytes() > used() / 10) {
            findings.append(" * Replicas are " + Info.humanBytes(replication.excessBacklogBytes()) + " behind.\n");
        }
        return findings.isEmpty() ? "No memory problem was found.\n" : findings.toString();
    }

    private void allocatorStats(Call call) {
        call.reply()
                .text("allocated: " + used() + "\nreserved: " + reserved() + "\nreclaimable: " + reclaimable()
                        + "\nspare: " + (reserved() - active()) + "\n");
    }

    private void purge(Call call) {
        keyspace.reclaimer().drain();
        defrag.purge();
        call.reply().ok();
    }

    private long used() {
        return memoryLimit.usedBytes();
    }

    private void notePeak() {
        peakBytes = Math.max(peakBytes, used());
    }

    private Allocator allocator() {
        return keyspace.storage().allocator();
    }

    private long reserved() {
        return allocator().pages().reservedBytes();
    }

    private long active() {
        return reserved() - allocator().pages().spareBytes();
    }

    private long reclaimable() {
        return allocator().compactor().reclaimableBytes();
    }

    private long backlogBytes() {
        return replication.history().backlogBytes();
    }

    private long clientBytes() {
        return sumOverConnections(Connection::memoryBytes);
    }

    /** The clients' memory in the allocator, which leaves out the replies that wait in the network library. */
    private long clientBufferBytes() {
        return clientBytes()
                - sumOverConnections(connection -> connection.link().unsentBytes());
    }

    private long sumOverConnections(ToLongFunction<Connection> bytes) {
        return clients.all().stream()
                .map(client -> Objects.requireNonNull(client.connection()))
                .mapToLong(bytes)
                .sum();
    }
}
