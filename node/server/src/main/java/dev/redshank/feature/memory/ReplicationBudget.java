package dev.redshank.feature.memory;

import dev.redshank.engine.OutputLimits;
import dev.redshank.engine.ServerSettings;
import dev.redshank.feature.replication.ReplicationMemory;
import dev.redshank.feature.replication.ReplicationSettings;
import dev.redshank.memory.Allocator;
import dev.redshank.platform.OperatingSystem;
import dev.redshank.store.OffHeapStorage;

/** Gives replication its share of the memory under maxmemory. */
public final class ReplicationBudget implements ReplicationMemory {
    /** Without maxmemory, the share of the machine's memory up to which two copies of the data may be held. */
    private static final double SPARE_MEMORY_SHARE = 0.6;

    private final OffHeapStorage storage;
    private final OperatingSystem system;
    private final ServerSettings serverSettings;
    private final ReplicationSettings replicationSettings;
    private final MemoryLimit memoryLimit;

    public ReplicationBudget(
            OffHeapStorage storage,
            OperatingSystem system,
            ServerSettings serverSettings,
            ReplicationSettings replicationSettings,
            MemoryLimit memoryLimit) {
        this.storage = storage;
        this.system = system;
        this.serverSettings = serverSettings;
        this.replicationSettings = replicationSettings;
        this.memoryLimit = memoryLimit;
    }

    @Override
    public long replicaBufferBytes() {
        OutputLimits.Limit limit = serverSettings.outputLimits.get().replica();
        long hard = limit.hardBytes();
        long soft = limit.softBytes();
        long lower = hard == 0 || soft == 0 ? hard + soft : Math.min(hard, soft);
        if (replicationSettings.spillBytes.get() > 0) {
            lower = Math.min(lower, memoryLimit.replicaRoomBytes());
        }
        // The limit is never below the backlog's size, because the backlog holds those bytes anyway.
        return lower == 0 ? 0 : Math.max(lower, replicationSettings.backlogBytes.get());
    }

    @Override
    public boolean hasSpareMemory() {
        long limit = storage.settings().maxmemory.get();
        Allocator allocator = storage.allocator();
        return allocator.usedBytes() + allocator.compactor().reclaimableBytes()
                < (limit > 0 ? (double) limit : system.availableBytes() * SPARE_MEMORY_SHARE);
    }
}
