package dev.redshank.feature.scripting;

import dev.redshank.lua.Script;
import dev.redshank.lua.ScriptFlag;
import dev.redshank.lua.Sha1;
import dev.redshank.lua.Shebang;
import dev.redshank.memory.Slice;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The compiled scripts, by SHA-1. Scripts from SCRIPT LOAD stay until SCRIPT FLUSH. Scripts that only EVAL has sent are
 * evicted in LRU order, since some applications never send the same text twice.
 */
final class ScriptCache {
    private static final int MAX_EVALUATED = 500;
    /** The source of scripts from EVAL may take lua-memory-limit divided by this number. */
    private static final int EVALUATED_SHARE = 16;

    private record Cached(Script script, int sourceBytes) {}

    private final LazyLuaEngine engine;
    private final ScriptSettings settings;
    private final Map<String, Cached> loaded = new HashMap<>();
    private final LinkedHashMap<String, Cached> evaluated = new LinkedHashMap<>(16, 0.75f, true);
    private long evaluatedBytes;
    private long evictions;

    ScriptCache(LazyLuaEngine engine, ScriptSettings settings) {
        this.engine = engine;
        this.settings = settings;
    }

    /** Finds a script by its SHA-1, in any letter case. */
    @Nullable
    Script find(Slice sha) {
        if (sha.length() != Sha1.HEX_LENGTH) {
            return null;
        }
        Cached cached = find(sha.toString());
        cached = cached == null ? find(sha.toLowerCase()) : cached;
        return cached == null ? null : cached.script();
    }

    Script evaluate(Slice source) {
        String sha = Sha1.hex(source.asByteBuffer());
        Cached cached = find(sha);
        if (cached == null) {
            makeRoom(source.length());
            cached = compile(sha, source);
            evaluated.put(sha, cached);
            evaluatedBytes += source.length();
        }
        return cached.script();
    }

    Script load(Slice source) {
        return loaded.computeIfAbsent(Sha1.hex(source.asByteBuffer()), sha -> {
                    Cached cached = evaluated.remove(sha);
                    if (cached == null) {
                        return compile(sha, source);
                    }
                    evaluatedBytes -= cached.sourceBytes();
                    return cached;
                })
                .script();
    }

    void clear() {
        Stream.concat(loaded.values().stream(), evaluated.values().stream())
                .forEach(cached -> engine.get().release(cached.script()));
        loaded.clear();
        evaluated.clear();
        evaluatedBytes = 0;
        engine.collectGarbage();
    }

    int size() {
        return loaded.size() + evaluated.size();
    }

    long evictions() {
        return evictions;
    }

    void resetEvictions() {
        evictions = 0;
    }

    private @Nullable Cached find(String sha) {
        Cached cached = loaded.get(sha);
        return cached == null ? evaluated.get(sha) : cached;
    }

    private Cached compile(String sha, Slice source) {
        Optional<Set<ScriptFlag>> flags = Shebang.flags(source);
        return new Cached(engine.get().compileScript(sha, Shebang.body(source), flags), source.length());
    }

    private void makeRoom(int bytes) {
        long maxBytes = settings.memoryLimitBytes.get() / EVALUATED_SHARE;
        while (!evaluated.isEmpty() && (evaluated.size() >= MAX_EVALUATED || evaluatedBytes + bytes > maxBytes)) {
            Cached oldest = evaluated.pollFirstEntry().getValue();
            engine.get().release(oldest.script());
            evaluatedBytes -= oldest.sourceBytes();
            evictions++;
        }
    }
}
