package dev.redshank.store;

import dev.redshank.config.Config;
import dev.redshank.memory.CheckingAllocator;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Loop;
import dev.redshank.type.builtin.BuiltInTypes;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;

/** A keyspace on the checking allocator, with a clock and a job queue that the test drives. */
final class StoreRig implements AutoCloseable {
    final CheckingAllocator allocator = new CheckingAllocator();
    final StoreSettings settings = new StoreSettings(new Config());
    final Keyspace keyspace;
    final Database database;

    private final Queue<Loop.Job> jobs = new ArrayDeque<>();
    private final Clock clock;
    private long nanos;

    StoreRig(boolean clusterMode) {
        clock = new Clock(() -> nanos, () -> 1_000_000_000_000_000L + nanos / 1000);
        keyspace = new Keyspace(
                OffHeapStorage.of(BuiltInTypes.ALL, allocator, settings, clock, new SplittableRandom(1)),
                clusterMode,
                KeyspaceListener.NONE,
                jobs::add);
        database = keyspace.database(0);
    }

    long nowMs() {
        return clock.unixMs();
    }

    void advanceMs(long milliseconds) {
        nanos += milliseconds * 1_000_000;
        clock.advance();
    }

    /** Runs an action on a key as one command. */
    <T> T with(String key, Function<Slice, T> action) {
        long scope = keyspace.openScope();
        try {
            return action.apply(keyspace.storage().scratch().copy(key));
        } finally {
            keyspace.closeScope(scope);
        }
    }

    void set(String key, String value, long expiresAt) {
        with(
                key,
                name -> database.setString(
                        name,
                        database.lookupForWrite(name),
                        keyspace.storage().scratch().copy(value),
                        expiresAt));
    }

    void set(String key) {
        set(key, key, Database.NO_EXPIRY);
    }

    boolean has(String key) {
        return with(key, name -> database.lookupForRead(name) != null);
    }

    void update(String key, Consumer<Value> change) {
        with(key, name -> {
            Optional.ofNullable(database.lookupForWrite(name)).ifPresent(change);
            return name;
        });
    }

    /** Each key's value and expiry. */
    Map<String, String> contents() {
        Map<String, String> contents = new HashMap<>();
        KeyScan.all(database, value -> contents.put(value.key().toString(), describe(value)));
        return contents;
    }

    static String describe(Value value) {
        return value.payload() + "@" + value.expiresAt();
    }

    @Override
    public void close() {
        keyspace.releaseTo(keyspace.reclaimer());
        jobs.forEach(job -> {
            while (job.step()) {}
        });
        allocator.checkAllFreed();
    }
}
