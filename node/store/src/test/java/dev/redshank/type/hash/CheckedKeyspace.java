package dev.redshank.type.hash;

import dev.redshank.config.Config;
import dev.redshank.memory.CheckingAllocator;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.store.Database;
import dev.redshank.store.Keyspace;
import dev.redshank.store.KeyspaceListener;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.StoreSettings;
import dev.redshank.type.builtin.BuiltInTypes;
import java.util.SplittableRandom;

/** A keyspace with a seeded generator and a clock that the test moves. Closing it fails if memory leaked. */
public final class CheckedKeyspace implements AutoCloseable {
    public final SplittableRandom random;
    public final Keyspace keyspace;
    private final CheckingAllocator allocator = new CheckingAllocator();
    private long nowMs;

    public CheckedKeyspace(long seed) {
        random = new SplittableRandom(seed);
        Clock clock = new Clock(() -> nowMs * 1_000_000, () -> nowMs * 1000);
        OffHeapStorage storage =
                OffHeapStorage.of(BuiltInTypes.ALL, allocator, new StoreSettings(new Config()), clock, random);
        keyspace = new Keyspace(storage, false, KeyspaceListener.NONE, _ -> {});
    }

    public Database database() {
        return keyspace.database(0);
    }

    public Slice bytes(String text) {
        return keyspace.storage().scratch().copy(text);
    }

    /** Runs what would be one command. */
    public void inScope(Runnable action) {
        long scope = keyspace.openScope();
        action.run();
        keyspace.closeScope(scope);
    }

    long nowMs() {
        return nowMs;
    }

    void pass(long milliseconds) {
        nowMs += milliseconds;
        keyspace.storage().clock().advance();
    }

    @Override
    public void close() {
        keyspace.releaseTo(keyspace.reclaimer());
        keyspace.reclaimer().drain();
        allocator.checkAllFreed();
    }
}
