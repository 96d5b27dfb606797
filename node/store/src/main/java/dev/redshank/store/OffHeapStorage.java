package dev.redshank.store;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.MeteredAllocator;
import dev.redshank.memory.Scratch;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Progress;
import dev.redshank.store.table.Entries;
import dev.redshank.store.table.HashTable;
import java.util.random.RandomGenerator;

/**
 * The allocator, settings and helpers that every off-heap structure is built with. It belongs to the data thread.
 *
 * @param diskQueues the same allocator, with a separate count for the bytes that wait to be written to a file
 * @param diskQueueTables makes tables that count as such bytes
 */
public record OffHeapStorage(
        ValueTypes types,
        Allocator allocator,
        Allocator diskQueues,
        Entries entries,
        HashTable tables,
        HashTable diskQueueTables,
        Pins pins,
        Scratch scratch,
        FieldNames fieldNames,
        StoreSettings settings,
        Clock clock,
        Progress progress,
        NewerValues newerValues,
        RandomGenerator random) {
    public static OffHeapStorage of(
            ValueTypes types, Allocator allocator, StoreSettings settings, Clock clock, RandomGenerator random) {
        Allocator diskQueues = new MeteredAllocator(allocator);
        return new OffHeapStorage(
                types,
                allocator,
                diskQueues,
                new Entries(allocator),
                new HashTable(allocator),
                new HashTable(diskQueues),
                new Pins(),
                new Scratch(allocator),
                new FieldNames(),
                settings,
                clock,
                new Progress(),
                new NewerValues(),
                random);
    }
}
