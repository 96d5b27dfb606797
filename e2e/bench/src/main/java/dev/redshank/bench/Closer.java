package dev.redshank.bench;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/** Closes what was added, the last first. One that fails to close does not keep the rest open. */
final class Closer implements Closeable {
    private final Deque<Closeable> open = new ArrayDeque<>();

    <T extends Closeable> T add(T resource) {
        open.push(resource);
        return resource;
    }

    @Override
    public void close() throws IOException {
        if (!open.isEmpty()) {
            try (Closer _ = this) {
                open.pop().close();
            }
        }
    }
}
