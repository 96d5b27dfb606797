package dev.redshank.feature.scripting;

import dev.redshank.lua.Engine;
import dev.redshank.server.Node;
import org.jspecify.annotations.Nullable;

/** A Lua state that is made on first use, so that a node which runs no script never loads Lua. */
final class LazyEngine {
    private final Node node;
    private @Nullable Engine engine;

    LazyEngine(Node node) {
        this.node = node;
    }

    Engine get() {
        if (engine == null) {
            engine = Engine.start(node.keyspace().storage().allocator(), node.log(), this::limitBytes);
        }
        return engine;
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

    /** The directive's limit, or less if the container has no room for that much. */
    private long limitBytes() {
        return Math.min(
                node.settings().script.memoryLimitBytes.get(),
                usedBytes() + node.memoryLimit().process().roomBytes());
    }
}
