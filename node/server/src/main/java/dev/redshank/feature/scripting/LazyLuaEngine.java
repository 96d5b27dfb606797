package dev.redshank.feature.scripting;

import dev.redshank.engine.MemoryHeadroom;
import dev.redshank.log.Log;
import dev.redshank.lua.LuaEngine;
import dev.redshank.memory.Allocator;
import dev.redshank.store.OffHeapStorage;
import org.jspecify.annotations.Nullable;

/** A Lua state that is made on first use, so that a node which runs no script never loads Lua. */
public final class LazyLuaEngine {
    private final OffHeapStorage storage;
    private final MemoryHeadroom headroom;
    private final ScriptSettings settings;
    private final Log log;
    private @Nullable LuaEngine engine;

    public LazyLuaEngine(OffHeapStorage storage, MemoryHeadroom headroom, ScriptSettings settings, Log log) {
        this.storage = storage;
        this.headroom = headroom;
        this.settings = settings;
        this.log = log;
    }

    LuaEngine get() {
        if (engine == null) {
            engine = LuaEngine.start(storage.allocator(), storage.progress(), log, this::limitBytes);
        }
        return engine;
    }

    Allocator allocator() {
        return storage.allocator();
    }

    long usedBytes() {
        return engine == null ? 0 : engine.usedBytes();
    }

    void collectGarbage() {
        if (engine != null) {
            engine.collectGarbage();
        }
    }

    void close() {
        if (engine != null) {
            engine.close();
            engine = null;
        }
    }

    /** Returns lua-memory-limit, or less if the container has no room for that much. */
    long limitBytes() {
        return Math.min(settings.memoryLimitBytes.get(), usedBytes() + headroom.roomBytes());
    }
}
