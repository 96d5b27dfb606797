package dev.redshank.feature.scripting;

import dev.redshank.lua.LuaEngine;
import dev.redshank.lua.Script;
import dev.redshank.lua.ScriptFlag;
import dev.redshank.lua.Sha1;
import dev.redshank.lua.Shebang;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Slice;
import java.util.LinkedHashMap;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The compiled scripts, by SHA-1. Some applications never send the same text twice, so the least recently used are evicted.
 * Those from SCRIPT LOAD have a far larger share than those that only EVAL has sent, because clients expect them to stay.
 */
final class ScriptCache {
    private static final int MAX_EVALUATED = 500;

    // Each kind may take Lua's memory limit divided by its number.
    private static final int EVALUATED_SHARE = 16;
    private static final int LOADED_SHARE = 2;

    /** About how much heap a cached script takes. */
    private static final int ENTRY_BYTES = 400;

    private record Cached(Script script, Buffer source, long bytes) {}

    /** Scripts in the order of their use. */
    private final class Shelf {
        final LinkedHashMap<String, Cached> scripts = new LinkedHashMap<>(16, 0.75f, true);
        private final long maxScripts;
        private final int share;
        private long bytes;

        Shelf(long maxScripts, int share) {
            this.maxScripts = maxScripts;
            this.share = share;
        }

        Cached add(String sha, Cached cached) {
            long maxBytes = engine.limitBytes() / share;
            while (!scripts.isEmpty() && (scripts.size() >= maxScripts || bytes + cached.bytes() > maxBytes)) {
                dropOldest();
                evictions++;
            }
            scripts.put(sha, cached);
            bytes += cached.bytes();
            return cached;
        }

        @Nullable
        Cached remove(String sha) {
            Cached cached = scripts.remove(sha);
            bytes -= cached == null ? 0 : cached.bytes();
            return cached;
        }

        void clear() {
            while (!scripts.isEmpty()) {
                dropOldest();
            }
        }

        private void dropOldest() {
            Cached oldest = scripts.pollFirstEntry().getValue();
            bytes -= oldest.bytes();
            oldest.source().close();
            engine.get().release(oldest.script());
        }
    }

    private final LazyLuaEngine engine;
    private final Shelf loaded = new Shelf(HeapShare.LIMIT_BYTES / ENTRY_BYTES, LOADED_SHARE);
    private final Shelf evaluated = new Shelf(MAX_EVALUATED, EVALUATED_SHARE);
    private long evictions;

    ScriptCache(LazyLuaEngine engine) {
        this.engine = engine;
    }

    /** Finds a script by its SHA-1, in any letter case. */
    @Nullable
    Script find(Slice sha) {
        Cached cached = cached(sha);
        return cached == null ? null : cached.script();
    }

    @Nullable
    Slice source(Slice sha) {
        Cached cached = cached(sha);
        return cached == null ? null : cached.source().contents();
    }

    long sourceBytes() {
        return all().mapToLong(cached -> cached.source().length()).sum();
    }

    /** Frees the sources. The scripts go with their engine. */
    void close() {
        all().forEach(cached -> cached.source().close());
    }

    Script evaluate(Slice source) {
        String sha = Sha1.hex(source.asByteBuffer());
        Cached cached = find(sha);
        return (cached == null ? evaluated.add(sha, compile(sha, source)) : cached).script();
    }

    Script load(Slice source) {
        String sha = Sha1.hex(source.asByteBuffer());
        Cached cached = loaded.scripts.get(sha);
        if (cached == null) {
            Cached known = evaluated.remove(sha);
            cached = loaded.add(sha, known == null ? compile(sha, source) : known);
        }
        return cached.script();
    }

    void clear() {
        loaded.clear();
        evaluated.clear();
        engine.collectGarbage();
    }

    int size() {
        return loaded.scripts.size() + evaluated.scripts.size();
    }

    long evictions() {
        return evictions;
    }

    void resetEvictions() {
        evictions = 0;
    }

    private @Nullable Cached find(String sha) {
        Cached cached = loaded.scripts.get(sha);
        return cached == null ? evaluated.scripts.get(sha) : cached;
    }

    private Stream<Cached> all() {
        return Stream.concat(loaded.scripts.values().stream(), evaluated.scripts.values().stream());
    }

    private @Nullable Cached cached(Slice sha) {
        if (sha.length() != Sha1.HEX_LENGTH) {
            return null;
        }
        Cached cached = find(sha.toString());
        return cached == null ? find(sha.toLowerCase()) : cached;
    }

    private Cached compile(String sha, Slice source) {
        Optional<Set<ScriptFlag>> flags = Shebang.flags(source);
        LuaEngine lua = engine.get();
        long before = lua.allocatedBytes();
        Script script = lua.compileScript(sha, Shebang.body(source), flags);
        // What the compiler allocates bounds what the script keeps. Lua's total would not do, as it may collect
        // meanwhile.
        return new Cached(
                script, new Buffer(engine.allocator()).append(source), lua.allocatedBytes() - before + source.length());
    }
}
