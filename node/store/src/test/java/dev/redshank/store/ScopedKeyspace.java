package dev.redshank.store;

import dev.redshank.config.Config;
import dev.redshank.memory.CheckingAllocator;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.resp.Request;
import dev.redshank.type.builtin.BuiltInTypes;
import java.util.List;
import java.util.SplittableRandom;

/** A keyspace on the checking allocator, inside one command, which must have leaked nothing when it closes. */
public final class ScopedKeyspace implements AutoCloseable {
    public final CheckingAllocator allocator = new CheckingAllocator();
    public final StoreSettings settings = new StoreSettings(new Config());
    public final Keyspace keyspace;
    private final long scope;

    public ScopedKeyspace() {
        this(BuiltInTypes.ALL);
    }

    public ScopedKeyspace(ValueTypes types) {
        OffHeapStorage storage = OffHeapStorage.of(types, allocator, settings, Clock.system(), new SplittableRandom(1));
        keyspace = new Keyspace(storage, false, KeyspaceListener.NONE, _ -> {});
        scope = keyspace.openScope();
    }

    public Slice bytes(String text) {
        return keyspace.storage().scratch().copy(text);
    }

    public Request request(List<String> words) {
        Request request = new Request();
        words.forEach(word -> request.add(bytes(word)));
        return request;
    }

    /** Frees the scratch memory and the detached values that the action took, the latter perhaps only in part. */
    public void inScope(Runnable action) {
        long inner = keyspace.openScope();
        action.run();
        keyspace.closeScope(inner);
    }

    @Override
    public void close() {
        keyspace.closeScope(scope);
        keyspace.releaseTo(keyspace.reclaimer());
        keyspace.reclaimer().drain();
        allocator.checkAllFreed();
    }
}
